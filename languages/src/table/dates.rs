//! Dates as cells have them.

use jiff::civil::Date;

use crate::dates::month_named;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

/// What spreadsheets and databases add to a day.
const MIDNIGHTS: [&str; 12] = [
    " 00:00:00",
    "T00:00:00",
    " 00:00",
    " 0:00",
    " 0:00:00",
    " 00:00:00.000",
    "T00:00:00.000",
    " 12:00:00 AM",
    "T00:00:00Z",
    "T00:00:00.000Z",
    "T00:00:00+00:00",
    " 00:00:00+00:00",
];
const SHORTEST: usize = "1.2.34".len();
const LONGEST: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Certain(Date),
    /// The day that it is in each [`Order`], at least one.
    Ordered([Option<Date>; 2]),
    /// Nearly a date, with what is wrong.
    Doubtful(&'static str),
    Text,
}

/// The day, if the text is one such as `2024-02-29`.
#[inline]
pub fn iso_date(text: &str) -> Option<Date> {
    let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text.as_bytes() else { return None };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |high, low| {
            low.is_ascii_digit().then(|| high * 10 + i16::from(low - b'0'))
        })
    };
    Date::new(number(&[y1, y2, y3, y4])?, number(&[m1, m2])? as i8, number(&[d1, d2])? as i8).ok()
}

/// Of a cell that is known to be a date: whether it is spelt as [`iso_date`] reads it.
#[inline]
pub(super) fn looks_iso(cell: &str) -> bool {
    let &[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = cell.as_bytes() else { return false };
    [y1, y2, y3, y4, m1, m2, d1, d2].iter().all(u8::is_ascii_digit)
}

impl Look {
    #[inline]
    pub fn of(cell: &str) -> Look {
        match iso_date(cell) {
            Some(date) => Look::Certain(date),
            None => Look::of_any(cell).unwrap_or(Look::Text),
        }
    }

    #[inline]
    fn of_any(cell: &str) -> Option<Look> {
        let is_separator = |byte: &u8| matches!(byte, b'-' | b'/' | b'.' | b' ' | b',');
        let has_separators = || cell.bytes().filter(is_separator).nth(1).is_some();
        if !(SHORTEST..=LONGEST).contains(&cell.len()) || !has_separators() {
            return None;
        }
        let cell = MIDNIGHTS.iter().find_map(|time| cell.strip_suffix(time)).unwrap_or(cell);
        let mut fields = cell.split(['-', '/', '.', ' ', ',']).filter(|field| !field.is_empty());
        let [first, second, third] = [fields.next()?, fields.next()?, fields.next()?];
        let number = |field: &str, digits: &[usize]| {
            let is_such =
                digits.contains(&field.len()) && field.bytes().all(|it| it.is_ascii_digit());
            field.parse::<i16>().ok().filter(|_| is_such)
        };
        let short = |field: &str| {
            let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|it| field.strip_suffix(it));
            number(ordinal.filter(|_| cell.contains(' ')).unwrap_or(field), &[1, 2])
                .map(|it| it as i8)
        };
        let month = |field| short(field).or_else(|| month_named(field));
        let is_named = short(first).is_none() || short(second).is_none();
        let is_spaced = cell.contains(' ') && !cell.contains(['-', '/', '.']);
        if fields.next().is_some()
            || (is_spaced && month_named(first).or(month_named(second)).is_none())
            || cell.contains(',') && !is_named
        {
            return None;
        }
        let no_day = Look::Doubtful("is not a day of the calendar");
        let certain = |year, month, day| Date::new(year, month, day).map_or(no_day, Look::Certain);
        if let Some(year) = number(first, &[4]) {
            return Some(certain(year, month(second)?, short(third)?));
        }
        let (this, that, year) = (month(first)?, month(second)?, number(third, &[2, 4])?);
        Some(match (short(first), short(second)) {
            (None, None) => return None,
            _ if third.len() == 2 => Look::Doubtful("has a year of two digits"),
            (None, _) => certain(year, this, that),
            _ if is_named || cell.contains('.') || this == that => certain(year, that, this),
            _ => match [Date::new(year, that, this).ok(), Date::new(year, this, that).ok()] {
                [None, None] => no_day,
                days => Look::Ordered(days),
            },
        })
    }

    pub fn is_date(self) -> bool {
        matches!(self, Look::Certain(_) | Look::Ordered(_))
    }

    pub fn day(self, order: Order) -> Option<Date> {
        match self {
            Look::Certain(date) => Some(date),
            Look::Ordered(days) => days[order as usize],
            _ => None,
        }
    }
}
