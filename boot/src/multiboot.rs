//! From the boot loader to the kernel.

use core::arch::{global_asm, naked_asm};
use core::ffi::{CStr, c_char};
use core::iter;
use core::ops::Range;
use core::panic::PanicInfo;

use bitflags::bitflags;
#[cfg(feature = "trace")]
use eos_check::start;
use eos_hal::{apic, interrupt, memory, pit};
#[cfg(not(feature = "trace"))]
use eos_system::startup::start;
use eos_system::{console, report};

use crate::memory_map::{Region, longest_free};
use crate::options;

const HEADER_MAGIC: u32 = 0x1BAD_B002;
const WANTS_MEMORY_SIZE: u32 = 1 << 1;
const LOADER_MAGIC: u32 = 0x2BAD_B002;

global_asm!(
    ".pushsection .multiboot, \"a\"",
    ".balign 4",
    ".long {magic}, {flags}, -({magic} + {flags})",
    ".popsection",
    magic = const HEADER_MAGIC,
    flags = const WANTS_MEMORY_SIZE,
);

bitflags! {
    /// The fields of [`Information`] that are valid.
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    struct Provides: u32 {
        const MEMORY_SIZE = 1 << 0;
        const COMMAND_LINE = 1 << 2;
        const MEMORY_MAP = 1 << 6;
    }
}

/// The start of what the loader tells us.
#[repr(C)]
struct Information {
    provides: Provides,
    low_kib: usize,
    /// From 1 MiB up to the first hole.
    high_kib: usize,
    boot_device: u32,
    command_line: *const c_char,
    modules_and_symbols: [u32; 6],
    map_bytes: usize,
    /// Each entry is a word with the size of its rest, which begins with a [`Region`].
    map: *const u32,
}

impl Information {
    /// The longest stretch of free memory above the program.
    ///
    /// # Safety
    /// What the loader has left must be intact.
    unsafe fn free_memory(&self) -> Range<usize> {
        let has_map = self.provides.contains(Provides::MEMORY_MAP);
        let (mut offset, bytes) = (0, if has_map { self.map_bytes } else { 0 });
        // SAFETY: an entry begins at each of these offsets, at any alignment.
        let map = iter::from_fn(move || unsafe {
            let entry = (offset < bytes).then(|| self.map.byte_add(offset))?;
            offset += 4 + entry.read_unaligned() as usize;
            Some(entry.add(1).cast::<Region>().read())
        });
        let up_to_the_first_hole = Region::free(1 << 20, self.high_kib as u64 * 1024);
        longest_free(map.chain([up_to_the_first_hole]), memory::program_end())
    }
}

unsafe extern "C" {
    fn eos_user_main();
}

/// The loader comes here with interrupts off, no stack, and its magic and information in eax and ebx.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn _eos_start() -> ! {
    naked_asm!(
        "mov esp, offset {STACK} + {STACK_TOP}",
        "push 0",
        "popfd", // The other flags are undefined until now.
        "push ebx",
        "push eax",
        "call {boot}",
        STACK = sym interrupt::STACK,
        STACK_TOP = const interrupt::STACK_TOP,
        boot = sym boot,
    )
}

unsafe extern "C" fn boot(magic: u32, information: *const Information) -> ! {
    // SAFETY: this runs once. The loader's information is read before the page tables replace it.
    unsafe {
        console::init();
        if magic != LOADER_MAGIC || !(*information).provides.contains(Provides::MEMORY_SIZE) {
            report::refuse(format_args!("the boot loader did not follow Multiboot"));
        }
        let Information { provides, command_line, .. } = *information;
        let has_options = provides.contains(Provides::COMMAND_LINE);
        let command_line = if has_options { CStr::from_ptr(command_line) } else { c"" };
        let settings = options::parse(command_line.to_bytes())
            .unwrap_or_else(|refusal| report::refuse(format_args!("{refusal}")));
        if settings.runner {
            console::use_runner();
        }

        apic::init();
        if !pit::runs() {
            report::refuse(format_args!(
                "this PC's 8254 timer does not run, so there would be no ticks; its firmware may \
                 have a setting that turns it on"
            ));
        }
        if let Err(lacking) = memory::init((*information).free_memory()) {
            report::refuse(format_args!("the program needs {} KiB more memory", lacking / 1024));
        }
        start(settings, eos_user_main)
    }
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    report::panic(info)
}
