//! The user's own words, cut to a length that suits a message.

/// The start of a piece of text.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    text.char_indices().nth(LONGEST).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// The first few names.
pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 8;
    let mut shown: Vec<String> = names.take(SHOWN + 1).map(|name| format!("`{}`", excerpt(name))).collect();
    if shown.len() > SHOWN {
        shown[SHOWN] = "and more".to_owned();
    }
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") }
}
