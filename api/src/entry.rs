//! What a task or a thread runs, and the name that reports give it.

use core::any::Any;

/// A closure or a function, as the first thing that a task calls.
pub(crate) trait Entry: Send + 'static {
    type Output;

    /// Calls it. A closure has no address of its own, so the runner reads its name off the symbol of
    /// this method.
    fn enter(self) -> Self::Output;

    /// The address of the code by which reports know it.
    fn name(&self) -> usize;
}

impl<F: FnOnce() -> R + Send + 'static, R: 'static> Entry for F {
    type Output = R;

    #[inline(never)]
    fn enter(self) -> R {
        self()
    }

    fn name(&self) -> usize {
        match <dyn Any>::downcast_ref::<fn() -> R>(self) {
            Some(&function) => function as usize,
            None => Self::enter as fn(F) -> R as usize,
        }
    }
}

/// What the entry of a [`Task`](crate::Task) may return: `()`, or `!` if it never does.
#[diagnostic::on_unimplemented(
    message = "a task cannot return `{Self}`",
    note = "`eos::thread::spawn` keeps a closure's value for `join`"
)]
pub trait NoValue: sealed::Sealed + 'static {}

impl NoValue for () {}
impl NoValue for sealed::Never {}

mod sealed {
    pub trait Sealed {}

    impl Sealed for () {}
    impl Sealed for Never {}

    /// `!`, which stable Rust can spell only as a function's result.
    pub type Never = <fn() -> ! as Function>::Output;

    pub trait Function {
        type Output;
    }

    impl<R> Function for fn() -> R {
        type Output = R;
    }
}
