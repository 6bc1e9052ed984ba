//! Choosing households until the files have exactly the sizes and the overlap asked for.

use rayon::prelude::*;

use super::society::Society;
use crate::simulate::population::Sizes;
use crate::{Side, Sides};

/// The households that are drawn in parallel. The result does not depend on it.
const BATCH: u32 = 1024;

/// All that is kept of a person; their values are drawn again for each row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub household: u32,
    pub member: u8,
    pub homes: Sides<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Stays,
    Leaves,
    Arrives,
}

pub(super) struct Roster {
    sizes: Sizes,
    shared: Vec<Entry>,
    own: Sides<Vec<Entry>>,
}

impl Roster {
    /// Households that stay supply the shared people, and with them deaths and births as far as the
    /// overlap leaves room. Those that leave and arrive fill the rest. The last of each may be cut.
    ///
    /// The overlap thus scales every household's odds of staying alike, and keeps their ratios.
    pub(super) fn new(society: &impl Society, sizes: Sizes, seed: u64) -> Roster {
        let own = sizes.records.map(|records| Vec::with_capacity(records - sizes.shared));
        let mut roster = Roster { sizes, shared: Vec::with_capacity(sizes.shared), own };
        for fate in [Fate::Stays, Fate::Leaves, Fate::Arrives] {
            let mut first = 0;
            while roster.needs(fate) {
                let batch = (first..first + BATCH).into_par_iter();
                let batch: Vec<_> =
                    batch.map(|index| members(society, seed, index, fate)).collect();
                for household in batch {
                    if roster.needs(fate) {
                        household
                            .into_iter()
                            .for_each(|(entry, only_in)| roster.add(entry, only_in));
                    }
                }
                first += BATCH;
            }
        }
        roster
    }

    pub(super) fn entry(&self, side: Side, place: usize) -> Entry {
        match place.checked_sub(self.shared.len()) {
            Some(own) => self.own[side][own],
            None => self.shared[place],
        }
    }

    fn needs(&self, fate: Fate) -> bool {
        self.has_room(match fate {
            Fate::Stays => None,
            Fate::Leaves => Some(Side::A),
            Fate::Arrives => Some(Side::B),
        })
    }

    fn has_room(&self, only_in: Option<Side>) -> bool {
        let Sizes { records, shared } = self.sizes;
        only_in.map_or(self.shared.len() < shared, |side| {
            self.own[side].len() < records[side] - shared
        })
    }

    fn add(&mut self, entry: Entry, only_in: Option<Side>) {
        if self.has_room(only_in) {
            only_in.map_or(&mut self.shared, |side| &mut self.own[side]).push(entry);
        }
    }
}

/// Each member, and the one file that holds them unless both do. None if the fate is another.
fn members(
    society: &impl Society,
    seed: u64,
    index: u32,
    fate: Fate,
) -> Vec<(Entry, Option<Side>)> {
    let number = 2 * index + u32::from(fate == Fate::Arrives);
    let household = society.household(seed, number);
    if fate != Fate::Arrives && household.stays != (fate == Fate::Stays) {
        return Vec::new();
    }
    let listed = (0..).zip(household.members).filter_map(|(member, waves)| {
        let homes = waves.map(|resident| resident.map(|resident| resident.home));
        let only_in = match (homes.a.is_some(), homes.b.is_some() && fate != Fate::Leaves) {
            (true, true) => None,
            (true, false) => Some(Side::A),
            (false, true) => Some(Side::B),
            (false, false) => return None,
        };
        let homes = homes.map(Option::unwrap_or_default);
        Some((Entry { household: number, member, homes }, only_in))
    });
    listed.collect()
}
