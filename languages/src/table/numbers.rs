//! Numbers as cells have them.

use evolp_core::numbers::{self, Decimal};
use evolp_core::syntax::Constant;

/// What stands before a number's fraction. The other one may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// So many digits always fit into 64 bits.
const SHORT: usize = 18;
/// With a `+` and so many digits, it is a telephone number.
const TELEPHONE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    /// The same number with either mark.
    Whole,
    Only(Mark),
    /// Another number with each, as `1,234` is.
    Ambiguous,
    /// Digits that a number would lose, as in `007`.
    Identifier,
    /// Nearly a number, with what is wrong.
    Doubtful(&'static str),
    Text,
}

impl Look {
    #[inline]
    pub fn of(cell: &str) -> Look {
        match cell.strip_prefix('-').unwrap_or(cell).as_bytes() {
            [b'a'..=b'z', ..] => Look::Text,
            _ if is_identifier(cell) => Look::Identifier,
            _ => Look::of_plain(cell).unwrap_or_else(|| Look::of_any(cell)),
        }
    }

    /// For a few digits that are `Whole`, or have a point that can group no thousands.
    #[inline]
    pub fn of_plain(cell: &str) -> Option<Look> {
        match plain(cell.strip_prefix('-').unwrap_or(cell).as_bytes())? {
            (_, 0) => (!is_identifier(cell)).then_some(Look::Whole),
            (_, 3) => None,
            _ => Some(Look::Only(Mark::Point)),
        }
    }

    fn of_any(cell: &str) -> Look {
        if !cell.bytes().any(|byte| byte.is_ascii_digit()) {
            return Look::Text;
        }
        let is_dialled = cell.strip_prefix('+').is_some_and(|rest| {
            rest.len() >= TELEPHONE && rest.bytes().all(|byte| byte.is_ascii_digit())
        });
        let spellings = [Mark::Point, Mark::Comma].map(|mark| plainly(cell, mark));
        if spellings.iter().flatten().any(|digits| numbers::parse(digits).is_none()) {
            return Look::Doubtful("has more than 28 digits");
        }
        match spellings {
            _ if is_dialled => Look::Identifier,
            _ if is_rounded(cell) && spellings.iter().any(Option::is_some) => {
                Look::Doubtful("has an exponent, so a spreadsheet may have cut its digits")
            }
            [Some(point), Some(comma)] if point == comma => Look::Whole,
            [Some(_), Some(_)] => Look::Ambiguous,
            [Some(_), None] => Look::Only(Mark::Point),
            [None, Some(_)] => Look::Only(Mark::Comma),
            [None, None] => doubt(cell).map_or(Look::Text, Look::Doubtful),
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Look::Whole | Look::Only(_) | Look::Ambiguous)
    }
}

#[inline]
fn is_identifier(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'0', _, ..]) && cell.bytes().all(|it| it.is_ascii_digit())
}

/// The mantissa and the scale of a few digits with perhaps a point among them.
#[inline]
fn plain(digits: &[u8]) -> Option<(i64, u32)> {
    let (mut mantissa, mut point) = (0, None);
    if digits.is_empty() || digits.len() > SHORT {
        return None;
    }
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => mantissa = mantissa * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() && at > 0 && at + 1 < digits.len() => point = Some(at + 1),
            _ => return None,
        }
    }
    Some((mantissa, point.map_or(0, |point| (digits.len() - point) as u32)))
}

/// The digits before an exponent, and its value. `12E3` has none: it is more often a code.
fn with_exponent(cell: &str) -> Option<(&str, i16)> {
    let (digits, exponent) = cell.split_once(['E', 'e'])?;
    let is_meant = exponent.starts_with(['+', '-']) || digits.contains(['.', ',']);
    let is_short = exponent.trim_start_matches(['+', '-']).len() <= 3;
    Some((digits, exponent.parse().ok().filter(|_| is_meant && is_short)?))
}

/// Whether it is like `1.23457E+11`, which is all that a spreadsheet keeps of a long number.
/// Programs write a small `e`, and every digit.
fn is_rounded(cell: &str) -> bool {
    with_exponent(cell).is_some_and(|(digits, exponent)| {
        let places = digits.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
        cell.contains('E') && usize::try_from(exponent).is_ok_and(|it| it > places)
    })
}

/// The number with a point for its mark, no exponent, and its thousands not set off.
fn plainly(cell: &str, mark: Mark) -> Option<String> {
    let Some((digits, exponent)) = with_exponent(cell) else { return ungrouped(cell, mark) };
    let other = if mark == Mark::Point { ',' } else { '.' };
    let number = ungrouped(digits, mark).filter(|_| !digits.contains(other))?;
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, fraction) = digits.split_once('.')?;
    let zeros = "0".repeat(exponent.unsigned_abs().into());
    let padded = format!("{zeros}{whole}{fraction}{zeros}");
    let point = (zeros.len() + whole.len()).saturating_add_signed(exponent.into());
    let (whole, fraction) = padded.split_at(point);
    Some(format!("{sign}0{}.{}", whole.trim_start_matches('0'), fraction.trim_end_matches('0')))
}

fn ungrouped(cell: &str, mark: Mark) -> Option<String> {
    let digits = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
    let (mark, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_gap = |letter| {
        letter == other || matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
    };
    let groups: Vec<&str> = whole.split(is_gap).collect();
    let is_grouped = match groups[..] {
        [first, ref rest @ ..] if !rest.is_empty() => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && rest.iter().all(|it| it.len() == 3)
        }
        _ => !digits.ends_with(mark),
    };
    let are_digits =
        groups.iter().chain([&fraction]).all(|it| it.bytes().all(|it| it.is_ascii_digit()));
    let sign = if cell.starts_with(['-', '−']) { "-" } else { "" };
    (is_grouped && are_digits && !digits.is_empty())
        .then(|| format!("{sign}{}.{fraction}", groups.concat()))
}

fn doubt(cell: &str) -> Option<&'static str> {
    let is_number = |text: &str| {
        [Mark::Point, Mark::Comma].iter().any(|&it| plainly(text.trim(), it).is_some())
    };
    let is_currency = |letter| matches!(letter, '$' | '¢'..='¥' | '₠'..='₿');
    let is_padding = |letter: char| is_currency(letter) || matches!(letter, '(' | ')' | '-' | ' ');
    if cell.strip_suffix('%').is_some_and(is_number) {
        Some("is a percentage")
    } else if !is_number(cell.trim_matches(is_padding)) {
        None
    } else if cell.contains(is_currency) {
        Some("has a currency sign")
    } else {
        Some("has its sign written as accounts have it")
    }
}

#[inline(always)]
pub(super) fn value(cell: &str, mark: Mark) -> Option<Constant<'static>> {
    let digits = cell.strip_prefix('-').unwrap_or(cell);
    match plain(digits.as_bytes()).filter(|&(_, scale)| scale == 0 || mark == Mark::Point) {
        Some((mut mantissa, mut scale)) => {
            while scale > 0 && mantissa % 10 == 0 {
                (mantissa, scale) = (mantissa / 10, scale - 1);
            }
            let mantissa = if digits.len() < cell.len() { -mantissa } else { mantissa };
            Some(if scale == 0 {
                Constant::Integer(mantissa)
            } else {
                Constant::Decimal(Decimal::new(mantissa, scale))
            })
        }
        None => any_value(cell, mark),
    }
}

fn any_value(cell: &str, mark: Mark) -> Option<Constant<'static>> {
    let number = numbers::parse(&plainly(cell, mark)?)?;
    Some(numbers::whole(number).map_or(Constant::Decimal(number), Constant::Integer))
}
