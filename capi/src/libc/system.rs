//! What a program may ask of its surroundings: it is the one process, on one core, with no environment.

use core::ffi::{c_char, c_int, c_long};
use core::ptr::null;

use super::errno::{self, EINVAL};

export!(getenv, getpagesize, getpid, sysconf);

// As in <unistd.h>.
const SC_PAGESIZE: c_int = 30;
const SC_NPROCESSORS_CONF: c_int = 83;
const SC_NPROCESSORS_ONLN: c_int = 84;

extern "C" fn sysconf(name: c_int) -> c_long {
    match name {
        SC_PAGESIZE => getpagesize(),
        SC_NPROCESSORS_CONF | SC_NPROCESSORS_ONLN => 1,
        _ => errno::fail(EINVAL),
    }
}

extern "C" fn getpagesize() -> c_int {
    eos_hal::PAGE as c_int
}

extern "C" fn getpid() -> c_int {
    1
}

extern "C" fn getenv(_name: *const c_char) -> *const c_char {
    null()
}
