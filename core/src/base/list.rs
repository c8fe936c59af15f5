//! Intrusive rings: circular doubly linked lists whose links lie inside their members.
//!
//! A node that is in no ring links to itself. A ring of one therefore costs a single store to make
//! or to empty, and that is the usual size.

use eos_hal::{Critical, Guarded};

/// A node's neighbours.
pub struct Link<T: 'static> {
    next: Guarded<Option<&'static T>>,
    previous: Guarded<Option<&'static T>>,
}

impl<T> Link<T> {
    /// A link that needs [`Linked::init`] before any other use: a constant knows no address.
    pub const fn new() -> Self {
        Self { next: Guarded::new(None), previous: Guarded::new(None) }
    }
}

/// One of the links of a type of node, and so one kind of ring that such nodes form.
pub trait Linked {
    /// What the rings are made of.
    type Node: 'static;

    /// The link that they run through.
    fn link(node: &Self::Node) -> &Link<Self::Node>;

    /// Makes `node` one that is in no ring.
    fn init(cs: &Critical, node: &'static Self::Node) {
        Self::join(cs, node, node);
    }

    /// The node after `node`, which in no ring is itself.
    fn next(cs: &Critical, node: &Self::Node) -> &'static Self::Node {
        // SAFETY: every node gets `init` before its first use, and no link is cleared again.
        unsafe { Self::link(node).next.get(cs).unwrap_unchecked() }
    }

    /// The node before `node`.
    fn previous(cs: &Critical, node: &Self::Node) -> &'static Self::Node {
        // SAFETY: as in `next`.
        unsafe { Self::link(node).previous.get(cs).unwrap_unchecked() }
    }

    /// Whether `node` has no neighbours.
    fn is_alone(cs: &Critical, node: &Self::Node) -> bool {
        Self::link(node).next.is(cs, node)
    }

    /// Puts `node`, which is in no ring, before `successor`.
    fn link_before(cs: &Critical, node: &'static Self::Node, successor: &'static Self::Node) {
        Self::join(cs, Self::previous(cs, successor), node);
        Self::join(cs, node, successor);
    }

    /// Takes `node` from between its neighbours.
    fn unlink(cs: &Critical, node: &'static Self::Node) {
        Self::join(cs, Self::previous(cs, node), Self::next(cs, node));
        Self::init(cs, node);
    }

    /// Makes `right` follow `left`.
    fn join(cs: &Critical, left: &'static Self::Node, right: &'static Self::Node) {
        Self::link(left).next.set(cs, Some(right));
        Self::link(right).previous.set(cs, Some(left));
    }
}

/// A ring with a first member.
#[repr(transparent)]
pub struct Ring<C: Linked> {
    first: Guarded<Option<&'static C::Node>>,
}

impl<C: Linked> Ring<C> {
    /// A ring with no members.
    pub const fn new() -> Self {
        Self { first: Guarded::new(None) }
    }

    /// The first member, if any.
    pub fn first(&self, cs: &Critical) -> Option<&'static C::Node> {
        self.first.get(cs)
    }

    /// The member after `member`, unless that is the last.
    pub fn after(&self, cs: &Critical, member: &C::Node) -> Option<&'static C::Node> {
        Some(C::next(cs, member)).filter(|next| !self.starts_with(cs, next))
    }

    /// Whether `node` is the first member.
    pub fn starts_with(&self, cs: &Critical, node: &C::Node) -> bool {
        self.first.is(cs, node)
    }

    /// Rotates the ring so that `member` comes first, or makes it the only member of an empty one.
    pub fn set_first(&self, cs: &Critical, member: &'static C::Node) {
        self.first.set(cs, Some(member));
    }

    /// Adds a node that is in no ring.
    pub fn push_back(&self, cs: &Critical, node: &'static C::Node) {
        match self.first(cs) {
            Some(first) => C::link_before(cs, node, first),
            None => self.set_first(cs, node),
        }
    }

    /// Removes a member. Returns whether the ring is now empty.
    pub fn remove(&self, cs: &Critical, member: &'static C::Node) -> bool {
        if C::is_alone(cs, member) {
            self.first.set(cs, None);
            return true;
        }
        self.remove_from_among_others(cs, member);
        false
    }

    #[cold]
    #[inline(never)]
    fn remove_from_among_others(&self, cs: &Critical, member: &'static C::Node) {
        if self.starts_with(cs, member) {
            self.set_first(cs, C::next(cs, member));
        }
        C::unlink(cs, member);
    }
}
