//! A C program's beginning and its end: constructors, `main` and its arguments, `atexit`, destructors.
//!
//! The kernel starts `eos_user_main`. The build has the linker put one of the functions here in its
//! place, if the program has a `main` or constructors. So any other links none of this.

use core::ffi::{c_char, c_int, c_void};
use core::ptr::{self, null_mut};

use eos_core::base::call::Call;
use eos_hal::{Guarded, PAGE, memory};
use eos_system::{console, report, time};

use super::local::Local;
use super::policy::Schedule;
use super::{critical, thread};

export!(atexit);

/// As on Linux, if the machine has eight times as much to spare.
const STACK_BYTES: usize = 8 << 20;

type Function = extern "C" fn();

unsafe extern "C" {
    safe fn main(count: c_int, arguments: *mut *mut c_char, environment: *mut *mut c_char)
    -> c_int;
    safe fn __real_eos_user_main();

    safe static __init_array_start: [Function; 0];
    safe static __init_array_end: [Function; 0];
    safe static __fini_array_start: [Function; 0];
    safe static __fini_array_end: [Function; 0];
}

/// `cli/src/build/arguments.rs` fills this in, in the program's file.
#[repr(C)]
struct Arguments {
    count: usize,
    /// Each points into the text. Null follows the last.
    pointers: [*mut c_char; 256],
    text: [u8; 4096],
}

#[unsafe(export_name = "_eos_arguments")]
#[unsafe(link_section = ".data._eos_arguments")]
static mut ARGUMENTS: Arguments = Arguments { count: 0, pointers: [null_mut(); _], text: [0; _] };

static AT_EXIT: [Guarded<Option<Function>>; 32] = [const { Guarded::new(None) }; _];
static AT_EXIT_COUNT: Guarded<usize> = Guarded::new(0);
/// How many destructors are yet to be called.
static DESTRUCTORS: Guarded<usize> = Guarded::new(0);

#[unsafe(no_mangle)]
extern "C" fn __wrap_eos_user_main() {
    construct();
    __real_eos_user_main();
}

#[unsafe(no_mangle)]
extern "C" fn _eos_start_main() {
    extern "C" fn run(_: *mut c_void) -> *mut c_void {
        report::return_from_main(call_main())
    }

    start_main(run);
}

/// What a `void main` leaves in the place of a result is no status.
#[unsafe(no_mangle)]
extern "C" fn _eos_start_void_main() {
    extern "C" fn run(_: *mut c_void) -> *mut c_void {
        call_main();
        report::return_from_main(0)
    }

    start_main(run);
}

fn start_main(run: thread::Function) {
    thread::HAS_MAIN.set(&critical(), true);
    console::use_two_streams();
    time::count_idle_time();
    let stack = STACK_BYTES.min(memory::spare().len() / 8).next_multiple_of(PAGE);
    match Local::new(stack, main as *const () as usize, Schedule::DEFAULT, in_main(&"main")) {
        Some(local) => thread::start(local, run, null_mut()),
        None => report::refuse(format_args!("no memory is left for the stack of main")),
    }
}

/// A call that is made on behalf of `main`.
fn in_main(name: &'static &'static str) -> Call {
    // SAFETY: the address lies in code.
    unsafe { Call::from_c(name, (main as *const ()).wrapping_byte_add(1)) }
}

fn call_main() -> c_int {
    construct();
    // The compiler is not to assume the zeros.
    let arguments = core::hint::black_box(&raw mut ARGUMENTS);
    // SAFETY: this is their only use. The list's closing null serves as an empty environment.
    let (count, list) = unsafe { ((*arguments).count, &raw mut (*arguments).pointers) };
    let list = list.cast::<*mut c_char>();
    main(count as c_int, list, list.wrapping_add(count))
}

fn between(start: &'static [Function; 0], end: &[Function; 0]) -> &'static [Function] {
    let (start, end) = (start.as_ptr().expose_provenance(), end.as_ptr().addr());
    let count = (end - start) / size_of::<Function>();
    // SAFETY: the linker has put that many there.
    unsafe { core::slice::from_raw_parts(ptr::with_exposed_provenance(start), count) }
}

fn destructors() -> &'static [Function] {
    between(&__fini_array_start, &__fini_array_end)
}

fn construct() {
    DESTRUCTORS.set(&critical(), destructors().len());
    checked!(thread::HAS_FAREWELL.set(&critical(), !destructors().is_empty()));
    report::set_farewell(farewell);
    between(&__init_array_start, &__init_array_end).iter().for_each(|constructor| constructor());
}

/// Calls each function once, also if one of them registers another, or exits.
fn farewell() {
    let next = || {
        let cs = &critical();
        let pop =
            |count: &Guarded<usize>| count.get(cs).checked_sub(1).inspect(|&it| count.set(cs, it));
        match pop(&AT_EXIT_COUNT) {
            Some(index) => AT_EXIT[index].get(cs),
            None => pop(&DESTRUCTORS).map(|index| destructors()[index]),
        }
    };
    core::iter::from_fn(next).for_each(|function| function());
}

extern "C" fn atexit(function: Option<Function>) -> c_int {
    call!(atexit);
    checked!(eos_check::walk::touch_everything());
    let cs = &critical();
    let Some(slot) = AT_EXIT.get(AT_EXIT_COUNT.get(cs)).filter(|_| function.is_some()) else {
        return -1;
    };
    slot.set(cs, function);
    checked!(thread::HAS_FAREWELL.set(cs, true));
    AT_EXIT_COUNT.update(cs, |count| count + 1);
    report::set_farewell(farewell);
    0
}
