//! Intrusive rings: circular doubly linked lists whose links lie inside their members.
//!
//! A node that is in no ring links to itself. A ring of one therefore costs a single store to make
//! or to empty, and that is the usual size.

use core::ptr;

use eos_hal::{Critical, Guarded};

/// A node's neighbours.
pub(crate) struct Link<T: 'static> {
    next: Guarded<Option<&'static T>>,
    previous: Guarded<Option<&'static T>>,
}

impl<T> Link<T> {
    /// A link that needs [`Node::init_link`] before any other use: a constant knows no address.
    pub(crate) const fn new() -> Self {
        Self { next: Guarded::new(None), previous: Guarded::new(None) }
    }
}

/// A member of rings.
pub(crate) trait Node: Sized + 'static {
    fn link(&self) -> &Link<Self>;

    /// Makes this a node that is in no ring.
    #[inline(always)]
    fn init_link(&'static self, cs: &Critical) {
        join(cs, self, self);
    }

    #[inline(always)]
    fn next(&self, cs: &Critical) -> &'static Self {
        // SAFETY: every node gets `init_link` before its first use, and no link is cleared again.
        unsafe { self.link().next.get(cs).unwrap_unchecked() }
    }

    #[inline(always)]
    fn previous(&self, cs: &Critical) -> &'static Self {
        // SAFETY: as in `next`.
        unsafe { self.link().previous.get(cs).unwrap_unchecked() }
    }

    #[inline(always)]
    fn is_alone(&self, cs: &Critical) -> bool {
        ptr::eq(self.next(cs), self)
    }

    /// Puts this node, which is in no ring, before `successor`.
    #[inline(always)]
    fn link_before(&'static self, cs: &Critical, successor: &'static Self) {
        join(cs, successor.previous(cs), self);
        join(cs, self, successor);
    }

    /// Takes this node from between its neighbours.
    #[inline(always)]
    fn unlink(&'static self, cs: &Critical) {
        join(cs, self.previous(cs), self.next(cs));
        self.init_link(cs);
    }
}

#[inline(always)]
fn join<T: Node>(cs: &Critical, left: &'static T, right: &'static T) {
    left.link().next.set(cs, Some(right));
    right.link().previous.set(cs, Some(left));
}

/// A ring with a first member.
#[repr(transparent)]
pub(crate) struct Ring<T: 'static> {
    first: Guarded<Option<&'static T>>,
}

impl<T: Node> Ring<T> {
    pub(crate) const fn new() -> Self {
        Self { first: Guarded::new(None) }
    }

    #[inline(always)]
    pub(crate) fn first(&self, cs: &Critical) -> Option<&'static T> {
        self.first.get(cs)
    }

    /// The member after `member`, unless that is the last.
    #[inline(always)]
    pub(crate) fn after(&self, cs: &Critical, member: &T) -> Option<&'static T> {
        Some(member.next(cs)).filter(|next| !self.starts_with(cs, next))
    }

    pub(crate) fn iter(&self, cs: &Critical) -> impl Iterator<Item = &'static T> {
        core::iter::successors(self.first(cs), |member| self.after(cs, member))
    }

    #[inline(always)]
    fn starts_with(&self, cs: &Critical, node: &T) -> bool {
        self.first(cs).is_some_and(|first| ptr::eq(first, node))
    }

    /// Turns the ring so that `member` comes first.
    #[inline(always)]
    pub(crate) fn turn_to(&self, cs: &Critical, member: &'static T) {
        self.first.set(cs, Some(member));
    }

    /// Adds a node that is in no ring. Returns whether the ring was empty.
    #[inline(always)]
    pub(crate) fn push_back(&self, cs: &Critical, node: &'static T) -> bool {
        let Some(first) = self.first(cs) else {
            self.turn_to(cs, node);
            return true;
        };
        node.link_before(cs, first);
        false
    }

    /// Removes a member. Returns whether the ring is now empty.
    #[inline(always)]
    pub(crate) fn remove(&self, cs: &Critical, member: &'static T) -> bool {
        if member.is_alone(cs) {
            self.first.set(cs, None);
            return true;
        }
        self.remove_from_among_others(cs, member);
        false
    }

    #[inline(never)]
    fn remove_from_among_others(&self, cs: &Critical, member: &'static T) {
        if self.starts_with(cs, member) {
            self.turn_to(cs, member.next(cs));
        }
        member.unlink(cs);
    }
}
