//! COM1, at 115200 baud, 8 bits, no parity. It interrupts only if asked to.

use uart_16550::backend::PioBackend;
use uart_16550::spec::registers::{IER, LSR};
use uart_16550::{BaudRate, Config, Uart16550};

use crate::Critical;

const COM1: u16 = 0x3F8;

/// `None` on a PC that has no serial port.
static mut UART: Option<Uart16550<PioBackend>> = None;

fn with_uart<T>(_: &Critical, action: impl FnOnce(&mut Option<Uart16550<PioBackend>>) -> T) -> T {
    let uart = &raw mut UART;
    // SAFETY: interrupts are off and no action calls back, so this is the only reference.
    action(unsafe { &mut *uart })
}

/// Sets the port up, if there is one.
pub fn init(cs: &Critical) {
    // SAFETY: on a PC these ports belong to COM1 or to nothing.
    let Ok(mut found) = (unsafe { Uart16550::new_port(COM1) }) else { return };
    if found.init(Config { baud_rate: BaudRate::Baud115200, ..Config::DEFAULT }).is_ok() {
        with_uart(cs, |uart| *uart = Some(found));
    }
}

/// Sends as many of `bytes` as the port takes without waiting, and returns how many.
pub fn send(cs: &Critical, bytes: &[u8]) -> usize {
    with_uart(cs, |uart| uart.as_mut().map_or(bytes.len(), |uart| uart.send_bytes(bytes)))
}

/// Whether every byte has left the port.
pub fn is_idle(cs: &Critical) -> bool {
    with_uart(cs, |uart| uart.as_mut().is_none_or(|it| it.lsr().contains(LSR::TRANSMITTER_EMPTY)))
}

/// The next byte that has arrived, if any.
pub fn receive(cs: &Critical) -> Option<u8> {
    with_uart(cs, |uart| uart.as_mut()?.try_receive_byte().ok())
}

/// Has the port interrupt when bytes arrive.
pub fn interrupt_on_receiving(cs: &Critical) {
    with_uart(cs, |uart| uart.as_mut().map(|uart| uart.enable_interrupts(IER::DATA_READY)));
}
