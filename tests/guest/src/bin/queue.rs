//! A queue moves typed messages in order, and gives back one that finds no room.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

use eos::{NoRoom, Pool, Priority, Queue, Task, TimedOut, Timeout, WaitOrder, now, println};

static QUEUE: Queue<(u8, u32), 2> = Queue::new(WaitOrder::Fifo);
// A test of the commands checks that these take no room in the file.
static LARGE: Queue<u32, { 1 << 20 }> = Queue::new(WaitOrder::Fifo);
static POOL: Pool<[u8; 1024], 4096> = Pool::new(WaitOrder::Fifo);
static RECEIVERS: [Task<4096>; 2] = [const { Task::new() }; 2];
static TESTER: Task<4096> = Task::new();

eos::main!(|| _ = TESTER.spawn(Priority::new(10), tester));

fn tester() {
    QUEUE.send((1, 10));
    assert_eq!(QUEUE.try_send((2, 20), Timeout::NoWait), Ok(()));
    assert_eq!(QUEUE.try_send((3, 30), Timeout::Ticks(4)), Err(NoRoom((3, 30))));
    assert_eq!((now(), QUEUE.len()), (4, 2));

    assert_eq!(QUEUE.receive(), (1, 10));
    assert_eq!(QUEUE.try_receive(Timeout::Forever), Ok((2, 20)));
    assert_eq!(QUEUE.try_receive(Timeout::Ticks(0)), Err(TimedOut));
    assert_eq!((now(), QUEUE.is_empty()), (4, true));

    LARGE.set_order(WaitOrder::Priority);
    RECEIVERS[0].spawn(Priority::new(2), || assert_eq!(LARGE.receive(), 2));
    RECEIVERS[1].spawn(Priority::new(1), || assert_eq!(LARGE.receive(), 1));
    (1..=3).for_each(|number| LARGE.send(number));
    assert_eq!((LARGE.len(), POOL.allocate([7; _])[1023]), (1, 7));
    println!("passed");
}
