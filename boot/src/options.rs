//! Boot options: words of the form `name=number` on the kernel's command line.

use core::fmt;

use eos_system::settings::{Pace, Settings};

/// An option's name, its least and greatest value, and what it sets.
type Rule = (&'static str, u32, u32, fn(&mut Settings, u32));

const RULES: [Rule; 8] = [
    ("ticks", 0, u32::MAX - 1, |settings, ticks| settings.ticks = ticks),
    ("hz", 1, 10_000, |settings, hertz| {
        (settings.pace, settings.hertz) = (Pace::Hertz(hertz), hertz)
    }),
    ("start", 0, u32::MAX, |settings, tick| settings.start = tick),
    ("seed", 0, u32::MAX, |settings, seed| settings.pace = Pace::Scattered(seed)),
    ("seeds", 1, u32::MAX, |settings, seeds| settings.seeds = seeds),
    ("holds", 0, u32::MAX, |settings, classes| settings.holds = classes),
    ("summary", 0, 1, |settings, on| settings.summary = on == 1),
    ("runner", 0, 1, |settings, on| settings.runner = on == 1),
];

/// A word that is not a valid option.
#[derive(Debug)]
pub struct Refusal<'a> {
    word: &'a [u8],
    rule: Option<&'static Rule>,
}

impl fmt::Display for Refusal<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "boot option `{}`: ", self.word.escape_ascii())?;
        match self.rule {
            Some((name, least, most, _)) => {
                write!(formatter, "{name} must be a number from {least} to {most}")
            }
            None => {
                formatter.write_str("the options are")?;
                RULES.iter().try_for_each(|(name, ..)| write!(formatter, " {name}=N"))
            }
        }
    }
}

/// Reads a command line. Of two options that set the same thing, the later wins.
pub fn parse(command_line: &[u8]) -> Result<Settings, Refusal<'_>> {
    let mut settings = Settings::DEFAULT;
    let words = command_line.split(u8::is_ascii_whitespace);
    for word in words.clone().skip(words_of_path(words)).filter(|word| !word.is_empty()) {
        let mut halves = word.splitn(2, |&byte| byte == b'=');
        let (name, value) = (halves.next().unwrap_or_default(), halves.next().and_then(number));
        #[cfg(all(feature = "trace", target_os = "none"))]
        if value.is_some_and(|value| eos_check::take_option(name, value)) {
            continue;
        }
        let rule = rule(name);
        match (rule, value) {
            (Some((_, least, most, set)), Some(value)) if (*least..=*most).contains(&value) => {
                set(&mut settings, value);
            }
            _ => return Err(Refusal { word, rule }),
        }
    }
    Ok(settings)
}

fn rule(name: &[u8]) -> Option<&'static Rule> {
    RULES.iter().find(|rule| rule.0.as_bytes() == name)
}

/// How many of the first words are the kernel's path. QEMU puts it first, with any spaces
/// unquoted, and GRUB leaves it out.
fn words_of_path<'a>(words: impl Iterator<Item = &'a [u8]>) -> usize {
    let (mut count, mut has_ended) = (0, false);
    for (index, word) in words.enumerate() {
        match word.iter().find(|&&byte| byte == b'=' || byte == b'/') {
            Some(b'=') => break,
            // So what seemed the end was in a folder's name.
            Some(_) => has_ended = false,
            None => has_ended |= rule(word).is_some(),
        }
        if !has_ended {
            (count, has_ended) = (index + 1, word.ends_with(b".elf"));
        }
    }
    count
}

fn number(digits: &[u8]) -> Option<u32> {
    let (digits, radix) = digits.strip_prefix(b"0x").map_or((digits, 10), |rest| (rest, 16));
    digits.first()?;
    digits.iter().try_fold(0u32, |number, &digit| {
        number.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?)
    })
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::format;
    use std::string::{String, ToString};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn refusal(line: &str) -> String {
        parse(line.as_bytes()).unwrap_err().to_string()
    }

    #[test]
    fn options_follow_an_optional_file_name() {
        let expected = Settings { ticks: 7, start: 0xFFFF_FFF0, ..Settings::DEFAULT };
        assert_eq!(parse(b"kernel.elf  ticks=7\tstart=0xFFFFFFF0 ").unwrap(), expected);
        assert_eq!(parse(b"ticks=7 start=4294967280").unwrap(), expected);
        assert_eq!(parse(b"").unwrap(), Settings::DEFAULT);
    }

    #[test]
    fn the_file_name_may_have_spaces() {
        for path in ["my kernel", "/a  b/my eos.elf", "a seed test/eos", "a.elf b/x=1/c d", "a /b"]
        {
            assert_eq!(parse(path.as_bytes()).unwrap(), Settings::DEFAULT);
            assert_eq!(parse(format!("{path} ticks=7").as_bytes()).unwrap().ticks, 7);
            for word in ["hz", "hz=1/2", "root=/dev/sda"] {
                assert!(refusal(&format!("{path} {word} 5")).contains(&format!("`{word}`")));
            }
        }
    }

    #[test]
    fn a_bad_value_is_refused_by_name() {
        for word in ["hz=0", "hz=10001", "hz=", "hz", "hz=-1", "hz=1x", "hz=0x", "hz=99999999999"] {
            let expected = format!("boot option `{word}`: hz must be a number from 1 to 10000");
            assert_eq!(refusal(word), expected);
        }
    }

    #[test]
    fn an_unknown_option_is_refused_by_name() {
        assert!(refusal("speed=3").starts_with("boot option `speed=3`: the options are ticks=N"));
        assert!(refusal("kernel.elf quiet").starts_with("boot option `quiet`"));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4096,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_line_is_in_range_or_refused_for_one_of_its_words(
            line in proptest::string::bytes_regex(
                r"((ticks|hz|seed|(?-u:.){0,3})=?(0x)?[0-9]{0,11}(?-u:.)? ?){0,4}"
            ).unwrap()
        ) {
            match parse(&line) {
                Ok(settings) => {
                    prop_assert!(!matches!(settings.pace, Pace::Hertz(0 | 10_001..)));
                    prop_assert!(settings.ticks < u32::MAX);
                }
                Err(refusal) => {
                    prop_assert!(line.split(u8::is_ascii_whitespace).any(|it| it == refusal.word));
                    prop_assert!(!refusal.to_string().contains('\n'));
                }
            }
        }

        #[test]
        fn valid_values_come_back(ticks in 0..u32::MAX, hertz in 1..=10_000u32, start: u32) {
            let line = format!("k ticks={ticks} hz={hertz} start={start:#x} summary=0");
            let pace = Pace::Hertz(hertz);
            let expected = Settings { ticks, pace, hertz, start, summary: false, ..Settings::DEFAULT };
            prop_assert_eq!(parse(line.as_bytes()).unwrap(), expected);
        }
    }
}
