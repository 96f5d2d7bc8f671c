//! Names from outside, made safe to show.

/// `text` on one line, with each character that would steer a terminal or reorder the line written
/// as its escape, such as `\u{1b}`.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        // The separators of lines and paragraphs, and the controls of writing direction.
        let lays_out = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || lays_out {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
