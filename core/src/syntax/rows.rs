//! Many statements of one shape, kept as one template and a row of constants each.

use std::sync::Arc;

use smallvec::SmallVec;

use super::functor::{Functor, Name};
use super::tree::{Rule, Span, Term, TermKind};
use crate::numbers::Decimal;

/// How many of the latest templates a new row looks through for its own.
const RECENT_TEMPLATES: usize = 16;
/// For how many entries a cleared list keeps its memory.
const MOST_KEPT: usize = 4_096;

/// The lowering of one shape of statement.
///
/// Its spans are those of the statement that it was made from, where each parameter has the span of
/// the constant that it replaced. [`Row::rules`] moves them to the row's own statement.
#[derive(Clone, Debug)]
pub struct Template {
    /// The variables that stand for constants, at any depth and also in nested rules. Each is an
    /// argument of a function, a side of a test or the bound of an aggregate, and never an atom or
    /// an operand of arithmetic.
    pub parameters: Vec<Name>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant<'a> {
    Integer(i64),
    /// Without trailing zeros, and no integer of 64 bits.
    Decimal(Decimal),
    Symbol(&'a str),
    String(&'a str),
}

/// Rules in order, some of them whole and some as rows. A row allocates nothing of its own.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Each whole rule, with the number of rows before it.
    whole: Vec<(usize, Rule)>,
    rows: Vec<StoredRow>,
    /// Each with the file that its rows are in.
    templates: Vec<(Arc<Template>, u32)>,
    /// The constants of all rows, as [`Tag`] describes.
    cells: Vec<u32>,
    /// Their symbols and strings, end to end.
    text: String,
    /// How many more rows like the last will follow in other lists, if that is known.
    pub coming: usize,
}

#[derive(Clone, Copy, Debug)]
struct StoredRow {
    template: u32,
    start: u32,
    end: u32,
    first_cell: u32,
    first_byte: u32,
}

/// What the low bits of a cell say about its other bits.
struct Tag;

impl Tag {
    const BITS: u32 = 2;
    /// They are the integer.
    const SMALL: u32 = 0;
    /// They are the length of its text.
    const SYMBOL: u32 = 1;
    const STRING: u32 = 2;
    /// They say what the next cells hold: an integer in two cells, a decimal in four, or the
    /// mantissa of a short decimal in one, with its scale in the highest byte of this one.
    const WIDE: u32 = 3;
    const DECIMAL: u32 = Tag::WIDE | 1 << Tag::BITS;
    const SHORT_DECIMAL: u32 = Tag::WIDE | 2 << Tag::BITS;
    const SCALE_SHIFT: u32 = 24;
}

#[derive(Clone, Copy, Debug)]
pub enum Entry<'a> {
    Rule(&'a Rule),
    Row(Row<'a>),
}

/// The rules of a template, with a constant for each parameter.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    list: &'a Rules,
    stored: &'a StoredRow,
}

impl Rules {
    pub fn push(&mut self, rule: Rule) {
        self.whole.push((self.rows.len(), rule));
    }

    /// Adds a row, with one constant for each parameter. `span` is the origin of all its rules.
    #[inline(always)]
    pub fn push_row<'c>(
        &mut self,
        template: &Arc<Template>,
        constants: impl IntoIterator<Item = Constant<'c>>,
        span: Span,
    ) {
        let offset = |length: usize| u32::try_from(length).expect("a text is under 4 GiB");
        let (first_cell, first_byte) = (offset(self.cells.len()), offset(self.text.len()));
        let mut given = 0;
        for constant in constants {
            self.push_constant(constant);
            given += 1;
        }
        assert_eq!(given, template.parameters.len(), "a row has a constant for each parameter");
        let (template, Span { start, end, .. }) = (self.number(template, span.file), span);
        self.rows.push(StoredRow { template, start, end, first_cell, first_byte });
    }

    #[inline(always)]
    fn push_constant(&mut self, constant: Constant) {
        let (text, tag) = match constant {
            Constant::Symbol(text) => (text, Tag::SYMBOL),
            Constant::String(text) => (text, Tag::STRING),
            Constant::Decimal(value) if let Ok(mantissa) = i32::try_from(value.mantissa()) => {
                let cell = Tag::SHORT_DECIMAL | value.scale() << Tag::SCALE_SHIFT;
                return self.cells.extend([cell, mantissa as u32]);
            }
            Constant::Decimal(value) => {
                self.cells.push(Tag::DECIMAL);
                let bytes = value.serialize();
                return self
                    .cells
                    .extend(bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)));
            }
            Constant::Integer(value) => {
                let cell = (value as i32) << Tag::BITS;
                return match i64::from(cell >> Tag::BITS) == value {
                    true => self.cells.push(cell as u32 | Tag::SMALL),
                    false => self.cells.extend([Tag::WIDE, value as u32, (value >> 32) as u32]),
                };
            }
        };
        assert!(text.len() <= Constant::LONGEST, "a constant's text fits into a row");
        self.cells.push((text.len() as u32) << Tag::BITS | tag);
        self.text.push_str(text);
    }

    #[inline]
    fn number(&mut self, template: &Arc<Template>, file: u32) -> u32 {
        let mut recent = self.templates.iter().enumerate().rev().take(RECENT_TEMPLATES);
        let known = recent.find(|(_, known)| Arc::ptr_eq(&known.0, template) && known.1 == file);
        known.map(|(number, _)| number).unwrap_or_else(|| {
            self.templates.push((Arc::clone(template), file));
            self.templates.len() - 1
        }) as u32
    }

    /// Adds whole rules to a list of rows that are in the order of their text. Each rule goes
    /// where its origin stands, as far as that keeps the rules in their own order.
    pub fn interleave(&mut self, rules: impl IntoIterator<Item = Rule>) {
        let mut place = self.whole.last().map_or(0, |&(place, _)| place);
        let rules = rules.into_iter();
        self.whole.reserve(rules.size_hint().0);
        for rule in rules {
            let is_before = |stored: &StoredRow| Row { list: self, stored }.span() < rule.span;
            if !rule.span.is_none() {
                place += self.rows[place..].partition_point(is_before);
            }
            self.whole.push((place, rule));
        }
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        let (mut whole, mut place) = (self.whole.as_slice(), 0);
        std::iter::from_fn(move || match whole {
            [(before, rule), rest @ ..] if *before == place => {
                whole = rest;
                Some(Entry::Rule(rule))
            }
            _ => {
                let stored = self.rows.get(place)?;
                place += 1;
                Some(Entry::Row(Row { list: self, stored }))
            }
        })
    }

    /// Every rule as a tree.
    pub fn expand(&self) -> Vec<Rule> {
        let mut rules = Vec::with_capacity(self.len());
        for entry in self.iter() {
            match entry {
                Entry::Rule(rule) => rules.push(rule.clone()),
                Entry::Row(row) => rules.extend(row.rules()),
            }
        }
        rules
    }

    /// As `expand`, without copying the whole rules.
    pub fn into_vec(self) -> Vec<Rule> {
        match self.rows.is_empty() {
            true => self.whole.into_iter().map(|(_, rule)| rule).collect(),
            false => self.expand(),
        }
    }

    /// The number of entries. A row is one, however many rules its template has.
    #[inline]
    pub fn len(&self) -> usize {
        self.whole.len() + self.rows.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Keeps the memory for the next section, unless it is much.
    #[inline(always)]
    pub fn clear(&mut self) {
        if !self.is_empty() {
            self.clear_entries();
        }
    }

    fn clear_entries(&mut self) {
        if self.len() > MOST_KEPT {
            *self = Rules::default();
        } else {
            self.whole.clear();
            self.rows.clear();
            self.cells.clear();
            self.text.clear();
            self.coming = 0;
            // A few templates stay, since the next rows are likely to have them too.
            if self.templates.len() > RECENT_TEMPLATES {
                self.templates.clear();
            }
        }
    }
}

impl From<Vec<Rule>> for Rules {
    fn from(rules: Vec<Rule>) -> Rules {
        Rules { whole: rules.into_iter().map(|rule| (0, rule)).collect(), ..Rules::default() }
    }
}

impl Extend<Rule> for Rules {
    fn extend<I: IntoIterator<Item = Rule>>(&mut self, rules: I) {
        let place = self.rows.len();
        self.whole.extend(rules.into_iter().map(|rule| (place, rule)));
    }
}

impl<'a> Row<'a> {
    #[inline]
    pub fn template(self) -> &'a Arc<Template> {
        &self.list.templates[self.stored.template as usize].0
    }

    /// The statement, which is the origin of all the row's rules.
    #[inline]
    pub fn span(self) -> Span {
        let file = self.list.templates[self.stored.template as usize].1;
        Span { file, start: self.stored.start, end: self.stored.end }
    }

    /// In the order of the template's parameters.
    #[inline]
    pub fn constants(self) -> impl ExactSizeIterator<Item = Constant<'a>> {
        let (cells, text) = (&self.list.cells, &self.list.text);
        let (mut next, mut byte) =
            (self.stored.first_cell as usize, self.stored.first_byte as usize);
        (0..self.template().parameters.len()).map(
            #[inline(always)]
            move |_| {
                let cell = cells[next];
                next += 1;
                let mut spelling = || {
                    let start = byte;
                    byte += (cell >> Tag::BITS) as usize;
                    &text[start..byte]
                };
                match cell % (1 << Tag::BITS) {
                    Tag::SMALL => Constant::Integer((cell as i32 >> Tag::BITS).into()),
                    Tag::SYMBOL => Constant::Symbol(spelling()),
                    Tag::STRING => Constant::String(spelling()),
                    _ if cell == Tag::DECIMAL => {
                        next += 4;
                        let byte = |at: usize| cells[next - 4 + at / 4].to_le_bytes()[at % 4];
                        Constant::Decimal(Decimal::deserialize(std::array::from_fn(byte)))
                    }
                    _ if cell == Tag::WIDE => {
                        next += 2;
                        Constant::Integer(
                            i64::from(cells[next - 1]) << 32 | i64::from(cells[next - 2]),
                        )
                    }
                    _ => {
                        next += 1;
                        let mantissa = i64::from(cells[next - 1] as i32);
                        Constant::Decimal(Decimal::new(mantissa, cell >> Tag::SCALE_SHIFT))
                    }
                }
            },
        )
    }

    /// The row's rules as trees, with the spans that reading its statement in full gives them.
    pub fn rules(self) -> Vec<Rule> {
        let Template { parameters, rules } = &**self.template();
        let constants: SmallVec<[Constant; 8]> = self.constants().collect();
        let value = |term: &Term| match &term.kind {
            TermKind::Variable(name) => {
                Some(constants[parameters.iter().position(|it| it == name)?])
            }
            _ => None,
        };
        let mut widths: SmallVec<[(Span, usize); 8]> = SmallVec::new();
        for rule in rules {
            rule.walk(&mut |term| widths.extend(value(term).map(|it| (term.span, it.width()))));
        }
        widths.sort_unstable();
        widths.dedup();
        let mut rules = rules.clone();
        for rule in &mut rules {
            let from = std::mem::replace(&mut rule.span, self.span());
            let moved = |span| relocate(span, from, self.span(), &widths);
            rule.walk_mut(&mut |term| {
                term.span = moved(term.span);
                if let Some(constant) = value(term) {
                    *term = constant.to_term(term.span);
                } else if let TermKind::Rule(inner) = &mut term.kind {
                    inner.span = moved(inner.span);
                }
            });
        }
        rules
    }
}

/// The place in the statement `to` that answers to `span` in the statement `from`. The two differ
/// in their constants: `widths` has the span of each in `from`, and its length in `to`.
fn relocate(span: Span, from: Span, to: Span, widths: &[(Span, usize)]) -> Span {
    if from.is_none() || to.is_none() || span == from {
        return to;
    } else if span.file != from.file || span.start < from.start || span.end > from.end {
        return span;
    }
    let moved = |offset: u32| {
        let before = widths.iter().take_while(|(constant, _)| constant.end <= offset);
        before.fold(to.start + (offset - from.start), |moved, &(constant, width)| {
            moved + width as u32 - (constant.end - constant.start)
        })
    };
    Span { file: to.file, start: moved(span.start), end: moved(span.end) }
}

impl<'a> Constant<'a> {
    /// The most bytes that a row holds of one symbol or string.
    pub const LONGEST: usize = (u32::MAX >> Tag::BITS) as usize;

    pub fn of(term: &'a Term) -> Option<Constant<'a>> {
        match &term.kind {
            TermKind::Integer(value) => Some(Constant::Integer(*value)),
            TermKind::Decimal(value) => Some(Constant::Decimal(*value)),
            TermKind::String(text) => Some(Constant::String(text)),
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                Some(Constant::Symbol(name))
            }
            _ => None,
        }
    }

    pub fn to_term(self, span: Span) -> Term {
        match self {
            Constant::Integer(value) => Term::new(TermKind::Integer(value), span),
            Constant::Symbol(name) => Term::apply(Functor::Name(name.into()), Vec::new(), span),
            Constant::Decimal(value) => Term::new(TermKind::Decimal(value), span),
            Constant::String(text) => Term::new(TermKind::String(text.into()), span),
        }
    }

    /// Whether a symbol of ASCII letters and signs can be written only in quotes.
    pub fn needs_quotes(name: &str) -> bool {
        let is_word = name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        name.is_ascii() && !is_word
    }

    /// The length of its plainest spelling, which is the only one that is read into a row.
    fn width(self) -> usize {
        match self {
            Constant::Integer(value) => {
                let digits = value.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
                digits as usize + usize::from(value < 0)
            }
            Constant::Decimal(value) => value.to_string().len(),
            Constant::Symbol(name) if Constant::needs_quotes(name) => name.len() + "''".len(),
            Constant::Symbol(name) => name.len(),
            Constant::String(text) => text.len() + "\"\"".len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn span(start: u32, end: u32) -> Span {
        Span { file: 0, start, end }
    }

    /// As made from the text `p(1,X).`
    fn template() -> Arc<Template> {
        let arguments = vec![Term::variable("$1", span(2, 3)), Term::variable("X", span(4, 5))];
        let fact = Term::function("p", arguments, span(0, 6)).into_rule();
        let rules = vec![Rule { span: span(0, 7), ..fact }];
        Arc::new(Template { parameters: vec!["$1".into()], rules })
    }

    #[test]
    fn constants_come_back_as_they_were_given() {
        let integers = [0, -1, (1 << 29) - 1, 1 << 29, -(1 << 29) - 1, i64::MIN, i64::MAX];
        let mut given = integers.map(Constant::Integer).to_vec();
        given.extend([Constant::Symbol("größe"), Constant::String(""), Constant::String("a b")]);
        given.extend([-15, i64::MAX].map(|digits| Constant::Decimal(Decimal::new(digits, 1))));
        let (mut rules, template) = (Rules::default(), template());
        given.iter().for_each(|&constant| rules.push_row(&template, [constant], span(0, 7)));
        let stored = rules.iter().flat_map(|entry| match entry {
            Entry::Row(row) => row.constants(),
            Entry::Rule(_) => unreachable!(),
        });
        assert_eq!(stored.collect::<Vec<_>>(), given);
    }

    #[test]
    fn a_row_expands_to_its_own_place_among_whole_rules() {
        // p(1,X). a. p(-250,X).
        let (mut rules, template) = (Rules::default(), template());
        rules.push_row(&template, [Constant::Integer(1)], span(0, 7));
        rules.push_row(&template, [Constant::Integer(-250)], span(11, 21));
        rules.interleave([Term::function("a", Vec::new(), span(8, 10)).into_rule()]);
        let expanded = rules.expand();
        let texts: Vec<String> = expanded.iter().map(Rule::to_string).collect();
        assert_eq!(texts, ["p(1,X)", "a", "p(-250,X)"]);
        let mut spans = vec![expanded[2].span];
        expanded[2].walk(&mut |term| spans.push(term.span));
        assert_eq!(spans, [span(11, 21), span(11, 20), span(13, 17), span(18, 19)]);
    }
}
