//! What the host knows of an instrumented program. It writes that into the program's file.

use core::ops::Range;

use eos_core::base::call::Site;
use eos_hal::memory;

/// A symbol's address and size.
#[derive(Clone, Copy)]
#[repr(C)]
struct Extent(usize, usize);

impl Extent {
    fn range(self) -> Range<usize> {
        self.0..self.0 + self.1
    }
}

/// `cli/src/build/checked.rs` has this layout too.
#[repr(C)]
struct Program {
    /// The function `eos_user_main` or `main`. It has no size unless the program is instrumented.
    main: Extent,
    /// Not zero if that function is `main`.
    has_main: usize,
    /// Not zero if the program has atomic instructions of its own, which the checker does not see.
    has_unseen_atomics: usize,
    /// The largest variables, by falling address. The unused entries are zeros.
    variables: [Extent; 2048],
}

#[unsafe(export_name = "_eos_program")]
#[unsafe(link_section = ".rodata._eos_program")]
static PROGRAM: Program = Program {
    main: Extent(0, 0),
    has_main: 0,
    has_unseen_atomics: 0,
    variables: [Extent(0, 0); _],
};

/// The compiler is not to assume the zeros.
#[inline(always)]
fn program() -> &'static Program {
    core::hint::black_box(&PROGRAM)
}

/// Whether the program's accesses and calls are shown to the checker.
#[inline(always)]
pub fn is_instrumented() -> bool {
    program().main.1 != 0
}

/// Whether the program begins at `main`, as on any other system.
pub(crate) fn has_main() -> bool {
    program().has_main != 0
}

/// Whether the program may order accesses in a way that the checker does not see.
pub(crate) fn has_unseen_atomics() -> bool {
    program().has_unseen_atomics != 0
}

/// Whether this instruction is one of main's.
pub(crate) fn is_in_main(instruction: usize) -> bool {
    program().main.range().contains(&instruction)
}

/// Whether the C library makes this call, and not the program.
pub(crate) fn is_the_librarys(site: Site) -> bool {
    memory::is_code(site.address()) && !memory::is_own_code(site.address())
}

/// The static variable that holds this address.
pub(crate) fn variable_at(address: usize) -> Option<Range<usize>> {
    let variables = &program().variables;
    let variable = variables.get(variables.partition_point(|it| it.0 > address))?.range();
    variable.contains(&address).then_some(variable)
}
