//! Trees as text that parses back to the same tree. Rules print without their final `.`.

use std::fmt::{self, Display, Formatter, Write};

use unicode_ident::{is_xid_continue, is_xid_start};

use super::aggregates::{Aggregate, AggregateFunction, Bound, Element, Negation};
use super::functor::Functor;
use super::operators::{BinaryOp, Comparison, UnaryOp};
use super::tree::{Head, Literal, Rule, Signature, Term, TermKind};

/// Binding strengths, as in clingo: a sign binds tighter than `**`.
const SIGN: u8 = 8;
const PRIMARY: u8 = 9;

impl BinaryOp {
    /// The higher, the tighter it binds.
    pub fn strength(self) -> u8 {
        match self {
            BinaryOp::Interval => 1,
            BinaryOp::Xor => 2,
            BinaryOp::Or => 3,
            BinaryOp::And => 4,
            BinaryOp::Add | BinaryOp::Subtract => 5,
            BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Modulo => 6,
            BinaryOp::Power => 7,
        }
    }
}

impl Term {
    fn strength(&self) -> u8 {
        match &self.kind {
            TermKind::Binary(operator, ..) if *operator != BinaryOp::And => operator.strength(),
            TermKind::Unary(UnaryOp::Minus | UnaryOp::Invert, _) | TermKind::Integer(..0) => SIGN,
            TermKind::Decimal(value) if value.is_sign_negative() => SIGN,
            _ => PRIMARY,
        }
    }

    fn write_operand(&self, f: &mut Formatter, strength: u8) -> fmt::Result {
        if self.strength() < strength { write!(f, "({self})") } else { self.fmt(f) }
    }
}

fn write_list<T: Display>(f: &mut Formatter, items: &[T], separator: &str) -> fmt::Result {
    for (position, item) in items.iter().enumerate() {
        if position > 0 {
            f.write_str(separator)?;
        }
        item.fmt(f)?;
    }
    Ok(())
}

fn write_quoted(f: &mut Formatter, text: &str, quote: char) -> fmt::Result {
    f.write_char(quote)?;
    for letter in text.chars() {
        match letter {
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            _ if letter == quote || letter == '\\' => write!(f, "\\{letter}")?,
            _ if letter.is_control() => write!(f, "\\u{{{:x}}}", u32::from(letter))?,
            _ => f.write_char(letter)?,
        }
    }
    f.write_char(quote)
}

/// Joiners, ligatures and mathematical italics, which the lexer drops or replaces outside quotes.
fn is_typeset(letter: char) -> bool {
    matches!(letter, '\u{200c}' | '\u{200d}' | '\u{fb00}'..='\u{fb06}' | '\u{210e}' | '\u{1d400}'..='\u{1d7ff}')
}

fn write_symbol(f: &mut Formatter, name: &Functor) -> fmt::Result {
    let text = name.as_str();
    let continues = |c: char| {
        c.is_ascii_alphanumeric() || ((is_xid_continue(c) || c == '\'') && !is_typeset(c))
    };
    let plain = text.trim_start_matches('_').starts_with(|c| is_xid_start(c) && !c.is_uppercase())
        && text.chars().all(continues)
        && text != "not";
    if plain || matches!(name, Functor::Primed(_)) {
        f.write_str(text)
    } else {
        write_quoted(f, text, '\'')
    }
}

fn write_function(f: &mut Formatter, name: &Functor, arguments: &[Term]) -> fmt::Result {
    if !name.is_empty() {
        write_symbol(f, name)?;
    }
    match arguments {
        [] if !name.is_empty() => Ok(()),
        [only] if name.is_empty() => write!(f, "({only},)"),
        [Term { kind: TermKind::Rule(rule), .. }] if name.takes_rule() => {
            write!(f, "({rule})")
        }
        _ => {
            f.write_char('(')?;
            write_list(f, arguments, ",")?;
            f.write_char(')')
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.kind {
            TermKind::Integer(value) => write!(f, "{value}"),
            // Without its point, a whole number beyond 64 bits would not be read back.
            TermKind::Decimal(value) if value.scale() == 0 => write!(f, "{value}.0"),
            TermKind::Decimal(value) => write!(f, "{value}"),
            TermKind::Call(function, arguments) => {
                write!(f, "@{}(", function.name())?;
                write_list(f, arguments, ",")?;
                f.write_char(')')
            }
            TermKind::String(text) => write_quoted(f, text, '"'),
            TermKind::Variable(name) => f.write_str(name),
            TermKind::Function(name, arguments) => write_function(f, name, arguments),
            TermKind::Unary(sign @ (UnaryOp::Minus | UnaryOp::Invert), operand) => {
                f.write_char(if *sign == UnaryOp::Minus { '-' } else { '~' })?;
                operand.write_operand(f, PRIMARY)
            }
            TermKind::Unary(UnaryOp::Abs, operand) => write!(f, "|{operand}|"),
            TermKind::Binary(operator, left, right) => {
                let to_the_right = *operator == BinaryOp::Power;
                f.write_str(if *operator == BinaryOp::And { "(" } else { "" })?;
                left.write_operand(f, operator.strength() + u8::from(to_the_right))?;
                match operator {
                    BinaryOp::Interval => write!(f, "{operator}")?,
                    // Between literals, `&` joins them.
                    BinaryOp::And => {
                        write!(f, " {operator} ")?;
                        right.write_operand(f, operator.strength() + 1)?;
                        return f.write_char(')');
                    }
                    _ => write!(f, " {operator} ")?,
                }
                right.write_operand(f, operator.strength() + u8::from(!to_the_right))
            }
            TermKind::Rule(rule) => write!(f, "({rule})"),
            TermKind::Infimum => f.write_str("#inf"),
            TermKind::Supremum => f.write_str("#sup"),
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let body = Body(&self.body);
        match (&self.head, self.body.is_empty()) {
            (Head::Constraint, true) => return f.write_str("<-"),
            (Head::Constraint, false) => return write!(f, "<- {body}"),
            (Head::Atom(atom), _) => atom.fmt(f)?,
            (Head::Not(atom), _) => write!(f, "not {atom}")?,
            (Head::Aggregate(head), is_empty) => match head.function {
                AggregateFunction::Weak => return write!(f, ":~ {body}. {head}"),
                AggregateFunction::Show if !is_empty => return write!(f, "{head} : {body}"),
                AggregateFunction::Show if let Some(term) = like_a_predicate(head) => {
                    return write!(f, "#show ({term})");
                }
                _ => head.fmt(f)?,
            },
        }
        if self.body.is_empty() { Ok(()) } else { write!(f, " <- {body}") }
    }
}

/// The term of a `#show` that would be read as `p/2`, or as that without its arity.
fn like_a_predicate(show: &Aggregate) -> Option<&Term> {
    let term = show.elements.first()?.tuple.first()?;
    let is_name = matches!(&term.kind, TermKind::Function(_, arguments) if arguments.is_empty());
    (is_name || matches!(term.kind, TermKind::Binary(BinaryOp::Divide, ..))).then_some(term)
}

/// Literals as they print after an arrow.
pub struct Body<'a>(pub &'a [Literal]);

impl Display for Body<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut separator = "";
        for literal in self.0 {
            write!(f, "{separator}{literal}")?;
            separator = if literal.is_conditional() { "; " } else { ", " };
        }
        Ok(())
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Literal::Atom(atom) => atom.fmt(f),
            Literal::Not(atom) => write!(f, "not {atom}"),
            Literal::Test(comparison, left, right) => write!(f, "{left} {comparison} {right}"),
            Literal::Aggregate(aggregate) => aggregate.fmt(f),
        }
    }
}

impl Display for Aggregate {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        use AggregateFunction::{All, Any, Show, Weak};
        f.write_str(match self.negation {
            Negation::None => "",
            Negation::Not => "not ",
            Negation::NotNot => "not not ",
        })?;
        if let Some(Bound { term, comparison }) = self.bounds.first() {
            write!(f, "{term} {comparison} ")?;
        }
        let (open, separator, close) = match self.function {
            Any if self.negation != Negation::None => ("1 {", "; ", "}"),
            All | Any => ("", " | ", ""),
            Show => (" ", "", ""),
            Weak => ("[", "", "]"),
            _ => ("{", "; ", "}"),
        };
        write!(f, "{}{open}", self.function)?;
        for (position, element) in self.elements.iter().enumerate() {
            f.write_str(if position > 0 { separator } else { "" })?;
            write_element(f, self.function, element)?;
        }
        f.write_str(close)?;
        match self.bounds.get(1) {
            Some(Bound { term, comparison }) => write!(f, " {} {term}", comparison.mirrored()),
            None => Ok(()),
        }
    }
}

fn write_element(f: &mut Formatter, function: AggregateFunction, element: &Element) -> fmt::Result {
    use AggregateFunction::{All, Any, Cardinality, Minimize, Weak};
    match (function, &element.tuple[..]) {
        (Minimize | Weak, [weight, priority, rest @ ..]) => {
            write!(f, "{weight}@{priority}")?;
            rest.iter().try_for_each(|term| write!(f, ",{term}"))?;
        }
        (_, tuple) => write_list(f, tuple, ",")?,
    }
    match &element.literal {
        Some(literal) if matches!(function, All | Any | Cardinality) => literal.fmt(f)?,
        Some(literal) => write!(f, " : {literal}")?,
        None => {}
    }
    if !element.condition.is_empty() || (element.tuple.is_empty() && element.literal.is_none()) {
        f.write_str(" : ")?;
    }
    write_list(f, &element.condition, ", ")
}

impl Display for AggregateFunction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        use AggregateFunction::*;
        f.write_str(match self {
            Count => "#count",
            Sum => "#sum",
            SumPlus => "#sum+",
            Min => "#min",
            Max => "#max",
            Minimize => "#minimize",
            Show => "#show",
            Cardinality | All | Any | Weak => "",
        })
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Modulo => "\\",
            BinaryOp::Power => "**",
            BinaryOp::Interval => "..",
            BinaryOp::And => "&",
            BinaryOp::Or => "?",
            BinaryOp::Xor => "^",
        })
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        })
    }
}

impl Display for Signature {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.negated {
            f.write_char('-')?;
        }
        write_symbol(f, &self.name)?;
        write!(f, "/{}", self.arity)
    }
}
