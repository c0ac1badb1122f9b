//! The size of text in a picture.

/// A generous guess at the width of `text` in a font of size 1. The viewer picks the font.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        ' ' | ',' | '.' | ':' | '(' | ')' | '/' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' => 0.34,
        'm' | 'w' | 'A'..='Z' => 0.8,
        '\u{1100}'.. => 1.0,
        _ => 0.58,
    };
    text.chars().map(width).sum()
}
