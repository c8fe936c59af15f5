//! Choosing the memory to use, from a map of the firmware's.

use core::ops::Range;

/// An entry of the map, as Multiboot has it after the entry's size.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Region {
    start: u64,
    bytes: u64,
    kind: u32,
}

impl Region {
    const FREE: u32 = 1;

    /// Memory that is ours to use.
    pub fn free(start: u64, bytes: u64) -> Self {
        Self { start, bytes, kind: Self::FREE }
    }

    /// As much of it as 32 bits can reach.
    fn range(self) -> Range<usize> {
        let cut = |address| u32::try_from(address).unwrap_or(u32::MAX) as usize;
        cut(self.start)..cut(self.start.saturating_add(self.bytes))
    }
}

/// The longest stretch of free memory from `floor` on. Regions may come in any order, touch and
/// overlap; what any of them reserves is not free.
pub fn longest_free(map: impl Iterator<Item = Region> + Clone, floor: usize) -> Range<usize> {
    let ranges = |free| map.clone().filter(move |it| (it.kind == Region::FREE) == free);
    let ranges = |free| ranges(free).map(Region::range);
    let mut longest = floor..floor;
    for region in map.clone() {
        let Range { start, end } = region.range();
        let start = floor.max(if region.kind == Region::FREE { start } else { end });
        let mut end = start;
        while let Some(more) = ranges(true).find(|free| free.contains(&end)) {
            end = more.end;
        }
        for reserved in ranges(false).filter(|it| it.end > start && !it.is_empty()) {
            end = end.min(reserved.start);
        }
        if (start..end).len() > longest.len() {
            longest = start..end;
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn memory_beyond_4_gib_is_left_out() {
        let map = [Region::free(1 << 20, 1 << 20), Region::free(1 << 32, 1 << 32)];
        assert_eq!(longest_free(map.into_iter(), 0), 1 << 20..2 << 20);
        let map = [Region::free(3 << 30, u64::MAX)];
        assert_eq!(longest_free(map.into_iter(), 0), 3 << 30..u32::MAX as usize);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4096,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_is_what_a_look_at_each_byte_finds(
            map in proptest::collection::vec((0..40u64, 0..20u64, 1..3u32), 0..7),
            floor in 0..20usize,
        ) {
            let map = map.iter().map(|&(start, bytes, kind)| Region { start, bytes, kind });
            let is_free = |address: usize| {
                let kinds = map.clone().filter(|it| it.range().contains(&address)).map(|it| it.kind);
                address >= floor && kinds.max() == Some(Region::FREE)
            };
            let most = (0..60).map(|start| (start..).take_while(|&it| is_free(it)).count()).max();
            let found = longest_free(map.clone(), floor);
            prop_assert_eq!(Some(found.len()), most);
            prop_assert!(found.into_iter().all(is_free));
        }
    }
}
