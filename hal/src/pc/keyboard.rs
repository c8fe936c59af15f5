//! The PS/2 keyboard as the BIOS leaves it, with the US layout.

use pc_keyboard::layouts::Us104Key;
use pc_keyboard::{DecodedKey, HandleControl, PS2Keyboard, ScancodeSet1};
use x86::io::inb;

use crate::Critical;

const DATA_PORT: u16 = 0x60;
const STATUS_PORT: u16 = 0x64;
const HAS_BYTE: u8 = 1;
const FROM_MOUSE: u8 = 1 << 5;
/// What a port reads as when nothing is there.
const ABSENT: u8 = 0xFF;

static mut DECODER: PS2Keyboard<Us104Key, ScancodeSet1> =
    PS2Keyboard::new(ScancodeSet1::new(), Us104Key, HandleControl::MapLettersToUnicode);

/// The next character that has been typed, if any.
pub fn receive(_: &Critical) -> Option<u8> {
    let decoder = &raw mut DECODER;
    // SAFETY: interrupts are off, so this is the only reference.
    let decoder = unsafe { &mut *decoder };
    loop {
        // SAFETY: on a PC these ports belong to the keyboard's controller or to nothing.
        let (status, code) = unsafe {
            let status = Some(inb(STATUS_PORT)).filter(|&it| it & HAS_BYTE != 0 && it != ABSENT)?;
            (status, inb(DATA_PORT))
        };
        if status & FROM_MOUSE == 0
            && let Ok(Some(event)) = decoder.add_byte(code)
            && let Some(DecodedKey::Unicode(character)) = decoder.process_keyevent(event)
        {
            return character.try_into().ok();
        }
    }
}
