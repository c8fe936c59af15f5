//! Text for the terminal, the picture and the findings alike.

/// Text without the characters that a terminal would obey, or that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}'), "\u{FFFD}")
}

/// A number with its noun, as in `1 tick` and `2 ticks`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
