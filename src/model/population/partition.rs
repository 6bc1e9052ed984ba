//! Records in groups that share a context.

use super::pitman_yor::Counts;

/// Groups of records, by their place in some list. Groups of one are left out: alone in its
/// context, a record has nobody to learn from.
pub(super) struct Partition {
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl Partition {
    /// Consecutive places, cut at `ends`, without those whose code is 0.
    pub(super) fn new(ends: &[usize], codes: &[u32]) -> Partition {
        let mut partition = Partition { members: Vec::new(), ends: Vec::new() };
        let mut start = 0;
        for &end in ends {
            partition
                .members
                .extend((start as u32..end as u32).filter(|&at| codes[at as usize] > 0));
            partition.ends.push(partition.members.len());
            start = end;
        }
        partition
    }

    fn groups(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.members[start..end])
    }

    /// Splits each group by a key below `keys`.
    pub(super) fn refine(&self, keys: usize, key: impl Fn(usize) -> usize) -> Partition {
        let mut refined = Partition { members: vec![0; self.members.len()], ends: Vec::new() };
        let (mut counts, mut next, mut end) = (vec![0u32; keys], vec![0u32; keys], 0);
        for group in self.groups() {
            group.iter().for_each(|&member| counts[key(member as usize)] += 1);
            for &member in group {
                let key = key(member as usize);
                match std::mem::take(&mut counts[key]) {
                    1 => continue,
                    0 => {}
                    count => {
                        (next[key], end) = (end, end + count);
                        refined.ends.push(end as usize);
                    }
                }
                refined.members[next[key] as usize] = member;
                next[key] += 1;
            }
        }
        refined.members.truncate(end as usize);
        refined
    }

    /// Calls `visit` with each member that is `wanted`, and the counts of the rest of its group.
    /// `person` gives a member's code, which is below `codes`, and how much it counts.
    pub(super) fn count_others(
        &self,
        codes: usize,
        person: impl Fn(usize) -> (usize, f64),
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, Counts),
    ) {
        let mut by_code = vec![0.0_f64; codes];
        for group in self.groups() {
            let members = || group.iter().map(|&member| member as usize);
            if !members().any(&wanted) {
                continue;
            }
            let mut counts = Counts::default();
            for (code, weight) in members().map(&person) {
                let before = by_code[code];
                by_code[code] += weight;
                counts.all += weight;
                counts.distinct += (1.0 - before).clamp(0.0, weight);
            }
            for member in members().filter(|&member| wanted(member)) {
                let (code, weight) = person(member);
                visit(member, Counts { same: by_code[code], ..counts }.without(weight));
            }
            if group.len() < codes {
                members().for_each(|member| by_code[person(member).0] = 0.0);
            } else {
                by_code.fill(0.0);
            }
        }
    }
}
