//! Records in groups that share a context.

/// Groups of records, by their place in some list. Groups of one are left out: alone in its
/// context, a record has nobody to learn from.
#[derive(Clone)]
pub(super) struct Partition {
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl Partition {
    /// Consecutive places, cut at `ends`, without those that `keep` refuses.
    pub(super) fn new(ends: &[usize], keep: impl Fn(usize) -> bool) -> Partition {
        let mut partition = Partition { members: Vec::new(), ends: Vec::new() };
        let mut start = 0;
        for &end in ends {
            partition.members.extend((start..end).filter(|&at| keep(at)).map(|at| at as u32));
            partition.ends.push(partition.members.len());
            start = end;
        }
        partition
    }

    fn groups(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.members[start..end])
    }

    /// Splits each group by a column whose entries are below `levels`.
    pub(super) fn refine(&self, column: &[u32], levels: usize) -> Partition {
        let mut refined = Partition { members: Vec::new(), ends: Vec::new() };
        let (mut counts, mut next) = (vec![0u32; levels], vec![0u32; levels]);
        for group in self.groups() {
            group.iter().for_each(|&member| counts[column[member as usize] as usize] += 1);
            for &member in group {
                let level = column[member as usize] as usize;
                match std::mem::take(&mut counts[level]) {
                    1 => continue,
                    0 => {}
                    count => {
                        next[level] = refined.members.len() as u32;
                        refined.members.resize(refined.members.len() + count as usize, 0);
                        refined.ends.push(refined.members.len());
                    }
                }
                refined.members[next[level] as usize] = member;
                next[level] += 1;
            }
        }
        refined
    }

    /// Calls `visit` with each member, the number of others in its group that share its entry of
    /// `column`, and the number of others in its group.
    pub(super) fn count_others(
        &self,
        column: &[u32],
        levels: usize,
        mut visit: impl FnMut(usize, f32, f32),
    ) {
        let mut counts = vec![0u32; levels];
        for group in self.groups() {
            let level = |member: u32| column[member as usize] as usize;
            group.iter().for_each(|&member| counts[level(member)] += 1);
            for &member in group {
                visit(
                    member as usize,
                    (counts[level(member)] - 1) as f32,
                    group.len() as f32 - 1.0,
                );
            }
            group.iter().for_each(|&member| counts[level(member)] = 0);
        }
    }
}
