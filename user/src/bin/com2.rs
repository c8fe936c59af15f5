//! A driver for the second serial port, which answers in capitals until it gets a full stop.
//!
//! ```sh
//! make run APP=com2 LIVE=1 TICKS=0 QEMU_ARGS="-serial unix:/tmp/com2,server=on,wait=off"
//! nc -U /tmp/com2    # in another terminal
//! ```

#![no_std]
#![no_main]

use eos::device::Port;
use eos::interrupt::Line;
use eos::{Priority, Semaphore, Task, WaitOrder, println};

const LINE: Line = Line::new(3);
const DATA: Port<u8> = register(0);
const INTERRUPTS: Port<u8> = register(1);
const FORMAT: Port<u8> = register(3);
const MODEM: Port<u8> = register(4);
const STATUS: Port<u8> = register(5);

const ON_RECEIVING: u8 = 1;
const EIGHT_BITS: u8 = 3;
const CONNECT_INTERRUPT: u8 = 8;
const HAS_BYTE: u8 = 1;
const HAS_ROOM: u8 = 1 << 5;
/// What a port reads as when nothing is there.
const ABSENT: u8 = 0xFF;

const fn register(number: u16) -> Port<u8> {
    assert!(number < 8);
    // SAFETY: a serial port touches no memory, and the kernel does not use this one.
    unsafe { Port::new(0x2F8 + number) }
}

static ARRIVED: Semaphore = Semaphore::new(0, WaitOrder::Fifo);
static SERVER: Task<4096> = Task::new();

eos::main!(main);

fn main() {
    assert!(STATUS.read() != ABSENT, "there is no COM2: give QEMU a -serial argument");
    FORMAT.write(EIGHT_BITS);
    MODEM.write(CONNECT_INTERRUPT);
    // The bytes stay in the device until the task wants them, so none is dropped here.
    LINE.set_handler(|| {
        INTERRUPTS.write(0);
        ARRIVED.release();
    });
    LINE.enable();
    SERVER.spawn(Priority::new(10), serve);
}

fn receive() -> u8 {
    while STATUS.read() & HAS_BYTE == 0 {
        INTERRUPTS.write(ON_RECEIVING);
        ARRIVED.acquire();
    }
    DATA.read()
}

fn send(byte: u8) {
    while STATUS.read() & HAS_ROOM == 0 {
        eos::yield_now();
    }
    DATA.write(byte);
}

fn serve() {
    println!("listening on COM2");
    let bytes = core::iter::repeat_with(receive).take_while(|&byte| byte != b'.');
    let count = bytes.map(|byte| send(byte.to_ascii_uppercase())).count();
    println!("answered {count} bytes");
    eos::exit(0);
}
