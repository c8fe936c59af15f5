//! Takes the steps on the real kernel, over the simulated PC. Every call into the kernel is here.
//!
//! All tasks run the same loop: whichever one the kernel has chosen reports what it sees, and takes
//! the next step. When none is ready, the idle loop does so.

use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::c_void;
use std::ptr;

use eos_core::base::call::Call;
use eos_core::base::priority::Priority;
use eos_core::base::timeout::{self, TimedOut};
use eos_core::comm::{Pool, Queue};
use eos_core::scheduling::interrupt::Eos;
use eos_core::scheduling::task::Task;
use eos_core::scheduling::timer::{Counter, SYSTEM_TIMER};
use eos_core::scheduling::wait::Awaitable;
use eos_core::scheduling::wait_queue::WaitOrder;
use eos_core::scheduling::{self, deferred, scheduler};
use eos_core::sync::{Condition, Event, Match, Mutex, Semaphore};
use eos_core::time::{self, alarm::Alarm};
use eos_hal::{Critical, simulation};
use eos_system::interrupt::{self, Line};
use eos_system::settings::Settings;
use eos_system::startup;

use crate::step::*;

const DEVICE: Line = Line::new(5).unwrap();
const STACK_BYTES: usize = 32 * 1024;
/// Both are odd, so that most messages and blocks are misaligned.
const MESSAGE_BYTES: usize = 3;
const BLOCK_BYTES: usize = Pool::MIN_BLOCK + 1;

/// Is shown the view at boot and after each step, and gives the next step.
type Director = Box<dyn FnMut(View) -> &'static Step>;

/// The application's objects, and what it remembers.
struct App {
    tasks: [Task; TASKS],
    alarms: [Alarm; ALARMS],
    counter: Counter,
    semaphores: [Semaphore; 2],
    queues: [Queue; 2],
    pools: [Pool; 2],
    conditions: [Condition; 2],
    mutexes: [Mutex; MUTEXES],
    event: Event,

    director: RefCell<Director>,
    created: RefCell<[bool; TASKS]>,
    pool_memory: [*mut u8; 2],
    blocks_out: RefCell<[Vec<*mut u8>; 2]>,
    notices: RefCell<Vec<Notice>>,
    handler_calls: Cell<&'static [Op]>,
    /// An interrupt that is on its way, and how many chances it will let pass.
    pending: Cell<Option<(&'static Step, usize)>>,
}

thread_local!(static APP: OnceCell<&'static App> = const { OnceCell::new() });

fn app() -> &'static App {
    APP.with(|app| *app.get().expect("the kernel has booted"))
}

/// Boots the kernel, which a process can do only once.
pub fn boot(first_tick: u32, director: Director) -> ! {
    let orders = [WaitOrder::Fifo, WaitOrder::Priority];
    let app = App {
        tasks: [const { Task::new() }; _],
        alarms: [const { Alarm::new() }; _],
        counter: Counter::new(first_tick),
        semaphores: orders.map(|order| Semaphore::new(0, order)),
        queues: orders.map(|order| Queue::new(CAPACITY as u32, MESSAGE_BYTES, order)),
        pools: orders.map(|order| Pool::new(CAPACITY as u32, BLOCK_BYTES, order)),
        conditions: orders.map(Condition::new),
        mutexes: [const { Mutex::new() }; _],
        event: Event::new(),
        director: RefCell::new(director),
        created: RefCell::default(),
        pool_memory: orders.map(|_| memory(CAPACITY * BLOCK_BYTES).cast()),
        blocks_out: RefCell::default(),
        notices: RefCell::default(),
        handler_calls: Cell::default(),
        pending: Cell::default(),
    };
    APP.with(|cell| _ = cell.set(Box::leak(Box::new(app))));
    simulation::on_idle(|| _ = self::app().take_step(None));
    simulation::on_window(|| self::app().allow_interrupt());
    // SAFETY: this is the only call, and the simulation needs nothing set up.
    unsafe {
        simulation::power_on();
        startup::start(Settings { start: first_tick, ..Settings::DEFAULT }, main)
    }
}

fn memory(bytes: usize) -> *mut [u8] {
    vec![0; bytes].leak()
}

extern "C" fn main() {
    let app = app();
    // SAFETY: the memory is fresh and of the right size, and the handler never waits.
    unsafe {
        app.queues.iter().for_each(|queue| queue.attach(memory(CAPACITY * MESSAGE_BYTES).cast()));
        app.pools.iter().zip(app.pool_memory).for_each(|(pool, memory)| pool.attach(memory));
        interrupt::set_handler(DEVICE, Some(device_handler), ptr::null_mut());
    }
    interrupt::set_open(DEVICE, true);
    while app.take_step(None) {}
}

extern "C" fn task_entry(id: *mut c_void) {
    while app().take_step(Some(id.addr())) {}
}

extern "C" fn device_handler(_: i8, _: *mut c_void) {
    for (index, op) in app().handler_calls.take().iter().enumerate() {
        if index > 0 {
            app().flush_deferred_work();
        }
        app().call(None, op);
    }
}

/// # Safety
/// `setting` must point to a static [`Op`].
unsafe extern "C" fn alarm_handler(setting: *mut c_void) {
    // SAFETY: the caller's promise.
    let Op::SetAlarm(alarm, _, _, op) = (unsafe { &*setting.cast() }) else { unreachable!() };
    app().notices.borrow_mut().push(Notice::AlarmFired(*alarm));
    app().call(None, op);
}

fn here() -> Call {
    Call::from_rust(&"a step")
}

fn timeout(limit: Timeout) -> timeout::Timeout {
    match limit {
        Timeout::NoWait => timeout::Timeout::NO_WAIT,
        Timeout::Ticks(ticks) => timeout::Timeout::ticks(ticks),
        Timeout::Forever => timeout::Timeout::FOREVER,
    }
}

impl App {
    /// Returns whether the caller is to go on.
    fn take_step(&'static self, running: Option<Id>) -> bool {
        let step = self.director.borrow_mut()(self.view(running));
        self.take(running, step);
        *step != Step::Call(Op::Return)
    }

    fn take(&'static self, running: Option<Id>, step: &'static Step) {
        match step {
            Step::Call(op) => self.call(running, op),
            Step::Interrupt(ops) => {
                self.handler_calls.set(ops);
                simulation::raise::<Eos>(DEVICE);
            }
            Step::Tick => simulation::raise::<Eos>(Line::TIMER),
            Step::Overlap(first, chances, second) => {
                self.pending.set(Some((second, *chances)));
                self.take(running, first);
                while self.pending.get().is_some() {
                    self.allow_interrupt();
                }
            }
        }
    }

    /// The model does at once what the kernel may leave until interrupts are on again.
    fn flush_deferred_work(&self) {
        // SAFETY: the section ends with this function, inside any other.
        let cs = &unsafe { Critical::enter() };
        let conditions = self.conditions.iter().map(Awaitable::wait_queue);
        conditions
            .chain([self.event.wait_queue()])
            .for_each(|queue| deferred::flush(cs, Some(queue)));
    }

    fn allow_interrupt(&'static self) {
        match self.pending.take() {
            Some((step, 0)) => self.take(None, step),
            Some((step, chances)) => self.pending.set(Some((step, chances - 1))),
            None => {}
        }
    }

    fn view(&'static self, running: Option<Id>) -> View {
        self.flush_deferred_work();
        let current = scheduler::current_task().map(ptr::from_ref);
        assert_eq!(current, running.map(|id| &raw const self.tasks[id]), "the current task");
        let tasks = self.tasks.iter().enumerate().filter(|&(id, _)| self.created.borrow()[id]);
        let tasks = tasks.map(|(id, task)| TaskView {
            id,
            priority: task.priority(here()).get(),
            period: task.period(here()).ticks,
            overruns: task.period(here()).overruns,
        });
        let counted =
            |it: usize| [&self.semaphores[it], &self.queues[it].putsem, &self.queues[it].getsem];
        let flags = self.event.wait(!0, Match::Any, false, timeout::Timeout::NO_WAIT, here());
        View {
            running,
            notices: self.notices.take(),
            tasks: tasks.collect(),
            counts: ORDERS.map(|order| counted(order as usize).map(Semaphore::available)),
            flags: flags.unwrap_or(0),
            ticks: [SYSTEM_TIMER.now(), self.counter.now()],
            scheduler_locked: scheduler::is_locked(),
        }
    }

    fn call(&'static self, caller: Option<Id>, op: &'static Op) {
        let call = here();
        let answer = |result: Result<Outcome, TimedOut>| {
            let outcome = result.unwrap_or(Outcome::TimedOut);
            self.notices.borrow_mut().push(Notice::Returned(caller, outcome));
        };
        let done = |result: Result<(), TimedOut>| answer(result.map(|()| Outcome::Done));
        match *op {
            Op::Create(id, priority) => self.create(id, Priority::new(priority)),
            Op::Return => {}
            // SAFETY: a task's frames own nothing, and hold no borrow across a call.
            Op::Destroy(id) => unsafe { self.tasks[id].destroy(call) },
            Op::Suspend(id) => self.tasks[id].suspend(call),
            Op::Resume(id) => self.tasks[id].resume(call),
            Op::SetPriority(id, to) => self.tasks[id].set_priority(Priority::new(to), call),
            Op::Yield => scheduling::yield_now(),
            Op::LockScheduler(locked) => _ = scheduler::set_locked(locked),
            Op::MaskInterrupts(true) => _ = interrupt::disable(),
            // SAFETY: a task is in no critical section between its steps.
            Op::MaskInterrupts(false) => unsafe { interrupt::restore(true) },

            Op::Sleep(ticks) => {
                time::sleep(ticks, call);
                done(Ok(()));
            }
            Op::SetPeriod(id, period) => self.tasks[id].set_period(period, call),
            Op::SleepUntilRelease => {
                time::wait_for_release(call);
                done(Ok(()));
            }
            Op::SetAlarm(it, clock, ticks, _) => {
                let (counter, setting) = (self.counter(clock), ptr::from_ref(op).cast_mut().cast());
                // SAFETY: `op` is static, and the model allows no alarm that would wait.
                unsafe { self.alarms[it].set(counter, ticks, Some(alarm_handler), setting) };
            }
            Op::Trigger(clock) => self.counter(clock).trigger(),

            Op::Acquire(it, limit) => {
                done(self.semaphores[it as usize].acquire(timeout(limit), call))
            }
            Op::Release(it) => self.semaphores[it as usize].release(call),
            Op::Send(it, message, limit) => done(self.send(it, message, limit)),
            Op::Receive(it, limit) => answer(self.receive(it, limit)),
            Op::Allocate(it, limit) => done(self.allocate(it, limit)),
            Op::Free(it, nth) => {
                let block = self.blocks_out.borrow_mut()[it as usize].remove(nth);
                // SAFETY: the block came from this pool, and has just been forgotten.
                unsafe { self.pools[it as usize].free(block, call) };
            }

            Op::Lock(it, limit) => done(self.mutexes[it].lock(timeout(limit), call)),
            Op::Unlock(it) => self.mutexes[it].unlock(call),
            Op::WaitWithSemaphore(it, semaphore) => {
                let semaphore = &self.semaphores[semaphore as usize];
                self.conditions[it as usize].wait_with_semaphore(semaphore, call);
                done(Ok(()));
            }
            Op::WaitWithMutex(it, mutex, limit) => {
                let mutex = &self.mutexes[mutex];
                done(self.conditions[it as usize].wait_with_mutex(mutex, timeout(limit), call));
            }
            Op::Notify(it) => self.conditions[it as usize].notify(),
            Op::Broadcast(it) => self.conditions[it as usize].broadcast(),

            Op::SetFlags(flags) => self.event.set(flags),
            Op::ClearFlags(flags) => self.event.clear(flags),
            Op::WaitForFlags(Wanted { mask, all, clear }, limit) => {
                let wanted = if all { Match::All } else { Match::Any };
                answer(
                    self.event.wait(mask, wanted, clear, timeout(limit), call).map(Outcome::Got),
                );
            }
        }
    }

    fn counter(&'static self, clock: Clock) -> &'static Counter {
        if clock == Clock::System { &SYSTEM_TIMER } else { &self.counter }
    }

    fn create(&'static self, id: Id, priority: Priority) {
        self.created.borrow_mut()[id] = true;
        let task = &self.tasks[id];
        // SAFETY: the stack is fresh, for a simulated handler may still be on the task's last one.
        unsafe {
            let top = task.claim(memory(STACK_BYTES), 0, here());
            task.start(top, task_entry, ptr::without_provenance_mut(id), priority);
        }
    }

    fn send(&'static self, queue: Order, message: u8, limit: Timeout) -> Result<(), TimedOut> {
        let bytes = [message; MESSAGE_BYTES];
        // SAFETY: the queue has its ring, and the message is of its size.
        unsafe { self.queues[queue as usize].send(bytes.as_ptr(), timeout(limit), here()) }
    }

    fn receive(&'static self, queue: Order, limit: Timeout) -> Result<Outcome, TimedOut> {
        let mut bytes = [0; MESSAGE_BYTES];
        // SAFETY: as in `send`.
        unsafe { self.queues[queue as usize].receive(bytes.as_mut_ptr(), timeout(limit), here()) }?;
        assert_eq!(bytes, [bytes[0]; _], "a message is torn");
        Ok(Outcome::Got(bytes[0].into()))
    }

    fn allocate(&'static self, pool: Order, limit: Timeout) -> Result<(), TimedOut> {
        let block = self.pools[pool as usize].allocate(timeout(limit), here())?;
        let out = &mut self.blocks_out.borrow_mut()[pool as usize];
        let nth_block = |nth| self.pool_memory[pool as usize].wrapping_add(nth * BLOCK_BYTES);
        assert!((0..CAPACITY).any(|nth| block == nth_block(nth)), "not a block of the pool");
        assert!(!out.contains(&block), "a block is handed out twice");
        // SAFETY: the block is ours. Filling it shows up a pool that still relies on its contents.
        unsafe { block.write_bytes(0xFF, BLOCK_BYTES) };
        out.push(block);
        Ok(())
    }
}
