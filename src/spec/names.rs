//! Matching the names that people type.

use unicode_normalization::UnicodeNormalization;

/// What is left of a column's name without letter case, spaces and punctuation.
pub(crate) fn name_key(name: &str) -> String {
    let key: String =
        name.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if key.is_empty() { name.trim().to_owned() } else { key }
}

/// The valid name that is most like `name`.
pub(crate) fn nearest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The comparison is quadratic in the length.
    let short = |name: &str| name_key(name).chars().take(64).collect::<String>();
    let name = short(name);
    let likeness = |other: &str| {
        let other = short(other);
        strsim::jaro_winkler(&name, &other) + strsim::normalized_damerau_levenshtein(&name, &other)
    };
    let scored = valid.into_iter().map(|other| (likeness(other), other));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
}

/// Text in quotes, cut short and with control characters escaped, for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first few names, in quotes.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let mut list: Vec<String> = names.by_ref().take(20).map(quoted).collect();
    list.extend(names.next().map(|_| "…".to_owned()));
    list.join(", ")
}
