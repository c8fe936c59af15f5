//! Making a device's memory reachable.

use core::alloc::Layout;

use eos_core::base::call::Call;
use eos_hal::{DEVICES, PAGE, device, memory};

use crate::report::misuse;
use crate::{critical, heap};

const TABLE: Layout = Layout::new::<Table>();

#[repr(C, align(4096))]
struct Table([u8; PAGE]);

/// Maps `bytes` bytes at `address` to themselves, for good. Reports a range that is no device's.
pub fn map(address: usize, bytes: usize, call: Call) {
    let refuse = |why| misuse::cannot_map(call, address, bytes, why);
    let last = match bytes.checked_sub(1).map(|rest| address.checked_add(rest)) {
        None => refuse("that is nothing"),
        Some(None) => refuse("that goes beyond the last address"),
        Some(Some(last)) => last,
    };
    if address < memory::writable().end && !(DEVICES.contains(&address) && DEVICES.contains(&last))
    {
        refuse("that reaches into the machine's RAM");
    }
    // SAFETY: the block is as large as a table.
    let new_table = || heap::allocate(TABLE).inspect(|table| unsafe { table.write_bytes(0, PAGE) });
    // A table is made outside the critical section, and only when one has been asked for.
    let mut table = None;
    for page in address / PAGE..=last / PAGE {
        // SAFETY: this is not RAM, and no table in use is freed.
        while unsafe { device::map(&critical(), page * PAGE, || table.take()) }.is_none() {
            table = new_table();
            if table.is_none() {
                refuse("the heap has no room for a page table");
            }
        }
    }
    // SAFETY: another task was quicker, so this one was never used.
    table.inspect(|&table| unsafe { heap::free(table, TABLE) });
}
