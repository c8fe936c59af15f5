//! Numbers on the command line.

/// A parser for a whole number in a range, in decimal or after `0x`.
pub fn number(least: u32, most: u32) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |digits| (digits, 16));
        let number =
            u32::from_str_radix(digits, radix).ok().filter(|it| (least..=most).contains(it));
        number.ok_or_else(|| format!("it must be a whole number from {least} to {most}"))
    }
}
