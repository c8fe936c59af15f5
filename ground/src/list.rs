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
    /// A link that needs [`Chain::init`] before any other use: a constant knows no address.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self { next: Guarded::new(None), previous: Guarded::new(None) }
    }
}

/// One of the links of a type of node, and so one kind of ring that such nodes form.
pub trait Chain {
    /// What the rings are made of.
    type Node: 'static;

    /// The link that they run through.
    fn link(node: &Self::Node) -> &Link<Self::Node>;

    /// Makes `node` one that is in no ring.
    #[inline(always)]
    fn init(cs: &Critical, node: &'static Self::Node) {
        Self::join(cs, node, node);
    }

    /// The node after `node`, which in no ring is itself.
    #[inline(always)]
    fn next(cs: &Critical, node: &Self::Node) -> &'static Self::Node {
        // SAFETY: every node gets `init` before its first use, and no link is cleared again.
        unsafe { Self::link(node).next.get(cs).unwrap_unchecked() }
    }

    /// The node before `node`.
    #[inline(always)]
    fn previous(cs: &Critical, node: &Self::Node) -> &'static Self::Node {
        // SAFETY: as in `next`.
        unsafe { Self::link(node).previous.get(cs).unwrap_unchecked() }
    }

    /// Whether `node` has no neighbours.
    #[inline(always)]
    fn is_alone(cs: &Critical, node: &Self::Node) -> bool {
        Self::link(node).next.is(cs, node)
    }

    /// Puts `node`, which is in no ring, before `successor`.
    #[inline(always)]
    fn link_before(cs: &Critical, node: &'static Self::Node, successor: &'static Self::Node) {
        Self::join(cs, Self::previous(cs, successor), node);
        Self::join(cs, node, successor);
    }

    /// Takes `node` from between its neighbours.
    #[inline(always)]
    fn unlink(cs: &Critical, node: &'static Self::Node) {
        Self::join(cs, Self::previous(cs, node), Self::next(cs, node));
        Self::init(cs, node);
    }

    /// Makes `right` follow `left`.
    #[inline(always)]
    fn join(cs: &Critical, left: &'static Self::Node, right: &'static Self::Node) {
        Self::link(left).next.set(cs, Some(right));
        Self::link(right).previous.set(cs, Some(left));
    }
}

/// A ring with a first member.
#[repr(transparent)]
pub struct Ring<C: Chain> {
    first: Guarded<Option<&'static C::Node>>,
}

impl<C: Chain> Ring<C> {
    /// A ring with no members.
    #[expect(clippy::new_without_default, reason = "it is built in constants")]
    pub const fn new() -> Self {
        Self { first: Guarded::new(None) }
    }

    /// The first member, if any.
    #[inline(always)]
    pub fn first(&self, cs: &Critical) -> Option<&'static C::Node> {
        self.first.get(cs)
    }

    /// The member after `member`, unless that is the last.
    #[inline(always)]
    pub fn after(&self, cs: &Critical, member: &C::Node) -> Option<&'static C::Node> {
        Some(C::next(cs, member)).filter(|next| !self.starts_with(cs, next))
    }

    /// Whether `node` is the first member.
    #[inline(always)]
    pub fn starts_with(&self, cs: &Critical, node: &C::Node) -> bool {
        self.first.is(cs, node)
    }

    /// Turns the ring so that `member` comes first.
    #[inline(always)]
    pub fn turn_to(&self, cs: &Critical, member: &'static C::Node) {
        self.first.set(cs, Some(member));
    }

    /// Adds a node that is in no ring.
    #[inline(always)]
    pub fn push_back(&self, cs: &Critical, node: &'static C::Node) {
        match self.first(cs) {
            Some(first) => C::link_before(cs, node, first),
            None => self.turn_to(cs, node),
        }
    }

    /// Removes `member` if it is the only one, and returns whether it was.
    #[inline(always)]
    pub fn remove_if_alone(&self, cs: &Critical, member: &C::Node) -> bool {
        let is_alone = C::is_alone(cs, member);
        if is_alone {
            self.first.set(cs, None);
        }
        is_alone
    }

    /// Removes a member that is not the only one.
    #[inline(always)]
    pub fn remove_from_among_others(&self, cs: &Critical, member: &'static C::Node) {
        if self.starts_with(cs, member) {
            self.turn_to(cs, C::next(cs, member));
        }
        C::unlink(cs, member);
    }

    /// Removes a member.
    #[inline(always)]
    pub fn remove(&self, cs: &Critical, member: &'static C::Node) {
        #[inline(never)]
        fn outlined<C: Chain>(ring: &Ring<C>, member: &'static C::Node, cs: &Critical) {
            ring.remove_from_among_others(cs, member);
        }

        if !self.remove_if_alone(cs, member) {
            outlined(self, member, cs);
        }
    }
}
