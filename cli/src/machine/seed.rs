//! What names a schedule.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::ending::Ending;
use super::number::number;

/// Where a program's code begins. Sites are written as offsets from here, to be short.
const CODE: u32 = 1 << 20;

/// A seed, such as `17`. As `explore` prints it, it may go on: `17.a04+1f3+20c:0,0,9000000`, or `1.0/302,a03`.
#[derive(Clone, PartialEq)]
pub struct Seed {
    /// What the checker draws its choices from.
    pub number: u32,
    /// After the point: a bit for each class of those choices. Only these are made.
    pub classes: u32,
    /// After each plus: a site in the program whose accesses may race, and so are points from the start.
    pub aims: Vec<u32>,
    /// After the slash: the order that it walks, in place of drawing choices.
    pub order: Option<Order>,
    /// After the colon: what makes its run a hang.
    pub hang: Option<Hang>,
}

/// One of all the orders of a program's steps. Its parts are separated by commas.
#[derive(Clone, Default, PartialEq)]
pub struct Order {
    /// `s`: whether priorities and ticks count.
    pub is_strict: bool,
    /// Each after an `l`: the marks of its spin loops.
    pub loops: Vec<u32>,
    /// The decisions that differ from the default.
    pub turns: Vec<u32>,
}

/// What another seed has shown a program to be capable of.
#[derive(Clone, Copy, PartialEq)]
pub struct Hang {
    /// How many tasks that seed has left, and how many of them waiting.
    pub best: [u32; 2],
    /// Far more work than it took.
    pub work: u32,
}

impl Hang {
    /// Whether a run has left more tasks, which are stuck or spin. Only a checker that `sees_all` can tell
    /// spinning from work.
    pub fn is_shown_by(self, ending: &Ending, sees_all: bool) -> bool {
        let (left, kept_busy) = (ending.left, ending.reached_limit && sees_all);
        let [live, waiting] = self.best;
        left.live > live && (left.stuck > waiting || kept_busy && live == 0)
    }
}

impl Seed {
    /// A seed with all its choices.
    pub fn whole(number: u32) -> Self {
        Self { number, classes: u32::MAX, aims: Vec::new(), order: None, hang: None }
    }
}

impl FromStr for Seed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || "it must be a whole number, or a seed as `explore` prints it".to_owned();
        let hex = |digits: &str| u32::from_str_radix(digits, 16).map_err(|_| wrong());
        let (text, hang) = text.split_once(':').map_or((text, None), |it| (it.0, Some(it.1)));
        let hang =
            hang.map(|numbers| match Vec::from_iter(numbers.split(',').map(str::parse))[..] {
                [Ok(live), Ok(waiting), Ok(work)] => Ok(Hang { best: [live, waiting], work }),
                _ => Err(wrong()),
            });
        let (text, items) = text.split_once('/').map_or((text, None), |it| (it.0, Some(it.1)));
        let mut order = Order::default();
        for item in items.iter().flat_map(|items| items.split_terminator(',')) {
            match item.strip_prefix('l') {
                Some(mark) => order.loops.push(hex(mark)?),
                None if item == "s" => order.is_strict = true,
                None => order.turns.push(hex(item)?),
            }
        }
        let mut parts = text.split('+');
        let head = parts.next().unwrap_or_default();
        let (first, classes) = head.split_once('.').unwrap_or((head, "ffffffff"));
        Ok(Self {
            classes: hex(classes)?,
            number: number(0, u32::MAX)(first)?,
            aims: Result::<_, String>::from_iter(parts.map(|it| Ok(hex(it)?.wrapping_add(CODE))))?,
            order: items.map(|_| order),
            hang: hang.transpose()?,
        })
    }
}

impl Display for Seed {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}", self.number)?;
        if self.classes != u32::MAX {
            write!(out, ".{:x}", self.classes)?;
        }
        self.aims.iter().try_for_each(|site| write!(out, "+{:x}", site.wrapping_sub(CODE)))?;
        if let Some(Order { is_strict, loops, turns }) = &self.order {
            let items = is_strict.then(|| "s".to_owned()).into_iter();
            let items = items.chain(loops.iter().map(|mark| format!("l{mark:x}")));
            let items = items.chain(turns.iter().map(|turn| format!("{turn:x}")));
            write!(out, "/{}", Vec::from_iter(items).join(","))?;
        }
        self.hang.map_or(Ok(()), |Hang { best: [live, waiting], work }| {
            write!(out, ":{live},{waiting},{work}")
        })
    }
}
