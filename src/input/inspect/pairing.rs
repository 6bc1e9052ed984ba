//! Which column of file a goes with which of file b.

use super::profile::{ColumnContent, Profiled};
use super::topic::Topic;
use crate::spec::name_key;
use crate::{Error, Observer, Sides};

/// How many columns of a file are compared with all those of the other.
const MAX_COMPARED: usize = 200;

/// Why two columns go together, from the weakest reason to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ground {
    Values,
    /// A date of birth and a year of birth.
    Part,
    Topic,
    Name,
}

/// The places of two columns that hold the same thing.
pub(super) struct Pair {
    pub places: Sides<usize>,
    pub ground: Ground,
    pub overlap: f64,
}

/// Pairs the columns that are fit to link on, each at most once, in the order of file a.
pub(super) fn pair(
    columns: &Sides<Vec<Profiled>>,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Error> {
    let fit = columns.as_ref().map(|columns| {
        let fit = columns.iter().enumerate().filter(|(_, column)| column.unfit.is_none());
        fit.map(|(place, column)| (place, column, name_key(&column.name))).collect::<Vec<_>>()
    });
    let mut found = Vec::new();
    for (rank_a, (a, one, key_a)) in fit.a.iter().enumerate() {
        observer.check()?;
        for (rank_b, (b, other, key_b)) in fit.b.iter().enumerate() {
            if key_a == key_b || rank_a.max(rank_b) < MAX_COMPARED {
                let overlap = overlap(one, other);
                let ground = ground(one, other, [key_a, key_b], overlap);
                found.extend(ground.map(|ground| Pair {
                    places: Sides { a: *a, b: *b },
                    ground,
                    overlap,
                }));
            }
        }
    }
    found.sort_by(|one, other| {
        other.ground.cmp(&one.ground).then(other.overlap.total_cmp(&one.overlap))
    });
    let mut taken = columns.as_ref().map(|columns| vec![false; columns.len()]);
    found.retain(|&Pair { places: Sides { a, b }, .. }| {
        let is_free = !taken.a[a] && !taken.b[b];
        taken.a[a] |= is_free;
        taken.b[b] |= is_free;
        is_free
    });
    found.sort_by_key(|pair| pair.places.a);
    Ok(found)
}

fn ground(one: &Profiled, other: &Profiled, keys: [&str; 2], overlap: f64) -> Option<Ground> {
    let topics = [one.topic, other.topic];
    let is_part = topics.contains(&Some(Topic::Birth)) && topics.contains(&Some(Topic::BirthYear));
    let is_specific = !matches!(one.topic, None | Some(Topic::Id | Topic::Time | Topic::Contact));
    // Columns that are called by their place have no name to go by.
    if keys[0] == keys[1] && keys[0].parse::<usize>().is_err() {
        Some(Ground::Name)
    } else if is_specific && one.topic == other.topic {
        Some(Ground::Topic)
    } else if is_part {
        Some(Ground::Part)
    } else {
        // Any two columns of small numbers, or of yes and no, overlap.
        let is_generic = |label: &str| label.len() <= 3 || ["true", "false"].contains(&label);
        let is_telling = one.share(is_generic) < 0.5 || keys[0] == keys[1] || alike(keys);
        let differ = one.topic.is_some() && other.topic.is_some() && one.topic != other.topic;
        let same_content = one.content == other.content;
        let least = if one.content == ColumnContent::Date { 0.15 } else { 0.3 };
        (is_telling && !differ && same_content && overlap > least).then_some(Ground::Values)
    }
}

/// Such as `educ` and `education`, but not `v1` and `v2`.
fn alike([one, other]: [&str; 2]) -> bool {
    let digits = |key: &str| key.matches(char::is_numeric).collect::<String>();
    let within = |part: &str, whole: &str| part.len() >= 3 && whole.contains(part);
    (within(one, other) || within(other, one) || strsim::jaro_winkler(one, other) > 0.92)
        && (digits(one) == digits(other) || one.len().min(other.len()) > 6)
}

/// How much of the two distributions coincides, from 0 to 1.
fn overlap(one: &Profiled, other: &Profiled) -> f64 {
    let (few, many) =
        if one.counts.len() < other.counts.len() { (one, other) } else { (other, one) };
    // In whole numbers, so that the sum does not depend on the map's order.
    let shared = few.counts.iter().filter_map(|(label, count)| {
        Some((count * many.filled).min(many.counts.get(label)? * few.filled))
    });
    shared.sum::<usize>() as f64 / (few.filled * many.filled).max(1) as f64
}
