//! What a compiler makes of `while (!flag);` when the flag is not `volatile`.

/// Whether the instruction at `offset` is in a loop that at most compares registers, and jumps back.
pub fn is_blind(code: &[u8], offset: usize) -> bool {
    (offset.saturating_sub(6)..=offset).any(|start| {
        let rest = code.get(start..).unwrap_or_default();
        let test = match *rest {
            [0x38..=0x3B | 0x84 | 0x85, 0xC0..=0xFF, ..] | [0x3C | 0xA8, ..] => 2,
            [0x80 | 0x83, 0xF8..=0xFF, ..] => 3,
            [0x81, 0xF8..=0xFF, ..] => 6,
            [0x3D, ..] => 5,
            _ => 0,
        };
        let jumps_back = matches!(rest.get(test..), Some(&[0x70..=0x7F | 0xEB, distance, ..])
            if usize::from(distance) + test + 2 == 256);
        jumps_back && (offset == start || offset == start + test)
    })
}

/// Whether the line has a loop with no condition, and no other.
pub fn is_meant_to_be_endless(source: &str) -> bool {
    let source = String::from_iter(source.split_whitespace());
    let count =
        |words: &[&str]| words.iter().map(|word| source.matches(word).count()).sum::<usize>();
    let endless = count(&["for(;;)", "while(1)", "while(true)"]);
    source.contains("loop{") || endless > 0 && endless == count(&["for(", "while("])
}
