//! Interrupts.

use core::ffi::c_void;

use eos_core::base::call::Call;
use eos_system::interrupt::{self, Handler, Line};
use eos_system::report::misuse;

fn device_line(irq: i8) -> Option<Line> {
    Line::new(irq as u32).filter(|&line| line != Line::TIMER)
}

fn line(irq: u32, call: Call) -> Line {
    Line::new(irq).unwrap_or_else(|| misuse::invalid_line(call, irq))
}

#[unsafe(no_mangle)]
extern "C" fn eos_set_interrupt_handler(irq: i8, handler: Option<Handler>, arg: *mut c_void) -> i8 {
    let Some(line) = device_line(irq) else { return -1 };
    // SAFETY: the program's promise.
    unsafe { interrupt::set_handler(line, handler, arg) };
    0
}

#[unsafe(no_mangle)]
extern "C" fn eos_get_interrupt_handler(irq: i8) -> Option<Handler> {
    interrupt::handler(device_line(irq)?)
}

fn restore(on: bool) {
    // SAFETY: a C program's critical sections are its own affair.
    unsafe { interrupt::restore(on) };
}

/// Defines the seven functions that editions of the course spell in two ways.
macro_rules! spelled {
    ($disable:ident $enable:ident $restore:ident $get:ident $ack:ident $open:ident $mask:ident) => {
        #[unsafe(no_mangle)]
        extern "C" fn $disable() -> u32 {
            call!($disable);
            interrupt::disable().into()
        }

        #[unsafe(no_mangle)]
        extern "C" fn $enable() {
            restore(true);
        }

        #[unsafe(no_mangle)]
        extern "C" fn $restore(were_on: u32) {
            restore(were_on != 0);
        }

        #[unsafe(no_mangle)]
        extern "C" fn $get() -> i32 {
            interrupt::current_line().map_or(-1, |line| line.number() as i32)
        }

        /// The kernel acknowledges each interrupt, and a second time would end another's.
        #[unsafe(no_mangle)]
        extern "C" fn $ack(_irq: u32) {}

        #[unsafe(no_mangle)]
        extern "C" fn $open(irq: u32) {
            interrupt::set_open(line(irq, call!($open)), true);
        }

        #[unsafe(no_mangle)]
        extern "C" fn $mask(irq: u32) {
            interrupt::set_open(line(irq, call!($mask)), false);
        }
    };
}

spelled! {
    eos_disable_interrupt eos_enable_interrupt eos_restore_interrupt
    eos_get_irq eos_ack_irq eos_enable_irq_line eos_disable_irq_line
}
spelled! {
    hal_disable_interrupt hal_enable_interrupt hal_restore_interrupt
    hal_get_irq hal_ack_irq hal_enable_irq_line hal_disable_irq_line
}
