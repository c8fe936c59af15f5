//! Random numbers. Tasks and handlers share each generator, and take turns at it.

use core::arch::naked_asm;
use core::array;
use core::cell::UnsafeCell;
use core::ffi::{c_int, c_long};

use eos_core::base::Call;
use tinyrlibc::rand_r;

use super::x87::returning_floats;
use crate::critical;

export!(jrand48, lrand48, mrand48, nrand48, rand, random, srand, srand48, srandom);

/// A generator's state.
struct Shared<T> {
    state: UnsafeCell<T>,
    #[cfg(feature = "trace")]
    hidden: eos_check::Hidden,
}

// SAFETY: it is only reached with interrupts off.
unsafe impl<T> Sync for Shared<T> {}

impl<T> Shared<T> {
    /// Reports know it by the name of this function.
    const fn new(_function: &'static str, state: T) -> Self {
        Self {
            state: UnsafeCell::new(state),
            #[cfg(feature = "trace")]
            hidden: eos_check::Hidden::new(_function, eos_check::Kind::Tolerated),
        }
    }

    /// The call is there to have been announced, since the state is used in its name.
    fn with<R>(&'static self, _: Call, action: impl FnOnce(&mut T) -> R) -> R {
        let _cs = critical();
        checked!(self.hidden.touch());
        // SAFETY: interrupts are off, and no action comes back here.
        action(unsafe { &mut *self.state.get() })
    }
}

/// The `rand` of `tinyrlibc` needs 64-bit atomics, which a 486 lacks.
static RAND: Shared<u32> = Shared::new("rand", 1);

extern "C" fn srand(seed: u32) {
    RAND.with(call!(srand), |state| *state = seed);
}

extern "C" fn rand() -> c_int {
    // SAFETY: the state is a valid seed.
    RAND.with(call!(rand), |state| unsafe { rand_r(state) })
}

/// Each number is the sum of those 31 and 3 before it. The sequence is that of glibc's `random`.
struct Additive {
    last: [u32; 31],
    oldest: usize,
}

impl Additive {
    const fn new(seed: u32) -> Self {
        let mut generator = Self { last: [if seed == 0 { 1 } else { seed }; 31], oldest: 3 };
        let mut index = 1;
        while index < 31 {
            let previous = generator.last[index - 1] as i32 as i64;
            generator.last[index] = (previous * 16807).rem_euclid(i32::MAX as i64) as u32;
            index += 1;
        }
        // The first numbers would still resemble the seed.
        let mut discarded = 0;
        while discarded < 310 {
            generator.next();
            discarded += 1;
        }
        generator
    }

    const fn next(&mut self) -> u32 {
        let sum = self.last[self.oldest].wrapping_add(self.last[(self.oldest + 28) % 31]);
        self.last[self.oldest] = sum;
        self.oldest = (self.oldest + 1) % 31;
        sum >> 1
    }
}

static RANDOM: Shared<Additive> = Shared::new("random", Additive::new(1));

extern "C" fn srandom(seed: u32) {
    let seeded = Additive::new(seed);
    RANDOM.with(call!(srandom), |state| *state = seeded);
}

extern "C" fn random() -> c_long {
    RANDOM.with(call!(random), Additive::next) as c_long
}

/// 48 bits, the lowest first.
type State48 = [u16; 3];

static RAND48: Shared<State48> = Shared::new("drand48", [0; 3]);

/// The step that POSIX lays down.
fn next48(state: &mut State48) -> u64 {
    let old = state.iter().rfold(0, |bits, &part| bits << 16 | u64::from(part));
    let new = old.wrapping_mul(0x5_DEEC_E66D).wrapping_add(0xB) % (1 << 48);
    *state = array::from_fn(|index| (new >> (16 * index)) as u16);
    new
}

fn fraction(bits: u64) -> f64 {
    bits as f64 / (1u64 << 48) as f64
}

extern "C" fn srand48(seed: u32) {
    RAND48.with(call!(srand48), |state| *state = [0x330E, seed as u16, (seed >> 16) as u16]);
}

extern "C" fn nrand48(state: &mut State48) -> c_long {
    (next48(state) >> 17) as c_long
}

extern "C" fn jrand48(state: &mut State48) -> c_long {
    (next48(state) >> 16) as c_long
}

extern "C" fn lrand48() -> c_long {
    RAND48.with(call!(lrand48), |state| nrand48(state))
}

extern "C" fn mrand48() -> c_long {
    RAND48.with(call!(mrand48), |state| jrand48(state))
}

returning_floats! {
    fn erand48(state: &mut State48) -> f64 { fraction(next48(state)) }
    fn drand48_at(site: *const ()) -> f64 {
        // SAFETY: it is the address that `drand48` returns to.
        fraction(RAND48.with(unsafe { Call::from_c(&"drand48", site) }.announce(), next48))
    }
}

/// A function that returns a float is not called by the program itself, and so has to be told where that is.
#[unsafe(naked)]
#[unsafe(export_name = "_eos_math_drand48")]
unsafe extern "C" fn drand48() {
    naked_asm!(
        "sub esp, 8",
        "push dword ptr [esp + 8]",
        "call _eos_math_drand48_at",
        "add esp, 12",
        "ret"
    )
}
