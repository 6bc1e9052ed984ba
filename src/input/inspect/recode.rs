//! Recodes for the few things that every system writes in its own way.

use super::profile::Profiled;
use super::topic::Topic;
use crate::spec::{Literal, PerFile, Recode};

/// Two meanings, each with its spellings. The first spelling is the one to recode to.
type Vocabulary = [&'static str; 2];

/// 1 and 2 are those of ISO 5218.
const SEX: Vocabulary = [
    "m male man men boy männlich homme h masculin masculino hombre maschio 1",
    "f female woman women girl v vrouw w weiblich femme féminin femenino mujer femmina 2",
];
const ANSWER: Vocabulary = ["yes y true t ja j oui si 1", "no n false f nee nein non 0"];

/// A recode that makes two columns agree, and whether it takes digits for words.
pub(super) fn suggest(a: &Profiled, b: &Profiled) -> Option<(PerFile<Recode>, bool)> {
    let is_sex = a.topic == Some(Topic::Sex) || b.topic == Some(Topic::Sex);
    let vocabulary = if is_sex { SEX } else { ANSWER };
    let meaning = |label: &str| {
        let spellings =
            vocabulary.iter().find(|words| words.split(' ').any(|word| word == label))?;
        spellings.split(' ').next()
    };
    let both = [a, b];
    let known =
        || both.iter().flat_map(|column| column.counts.keys()).filter(|l| meaning(l).is_some());
    let has_synonyms =
        known().any(|one| known().any(|other| one != other && meaning(one) == meaning(other)));
    if !has_synonyms || both.iter().any(|column| column.share(|l| meaning(l).is_some()) < 0.9) {
        return None;
    }
    let [a, b] = both.map(|column| {
        let changes = column.counts.keys().filter_map(|label| {
            let to = meaning(label).filter(|to| to != label)?;
            Some((label.clone(), Literal::Text(to.to_owned())))
        });
        Some(Recode(changes.collect())).filter(|recode| !recode.0.is_empty())
    });
    let guesses = is_sex && known().any(|label| label == "1" || label == "2");
    Some((PerFile::of(a, b)?, guesses))
}
