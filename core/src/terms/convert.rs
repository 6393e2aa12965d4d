//! From syntax trees to interned terms, and back.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Arguments, Fault, Symbol, Tag, TermId, Terms};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{
    Aggregate, AggregateFunction, Bound, Element, Functor, Head, Literal, Name, Role, Rule, Span,
    Term, TermKind,
};

/// What interning forgets about a rule, and messages and output need.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Spelling {
    /// By number: the name and the first occurrence.
    pub variables: Arc<[(Name, Span)]>,
    /// The operations of the statement that the rule comes from.
    pub operations: Option<Arc<[(Tag, Span)]>>,
}

impl Spelling {
    pub fn variable(&self, number: usize) -> (Name, Span) {
        self.variables.get(number).cloned().unwrap_or((Name::new_static("X"), Span::NONE))
    }

    /// Where the statement has this operation, if it has it once.
    pub fn operation(&self, tag: Tag) -> Option<Span> {
        let mut spans = self.operations.as_ref()?.iter().filter(|(other, _)| *other == tag);
        let (_, first) = spans.next()?;
        spans.all(|(_, span)| span == first).then_some(*first)
    }
}

struct Reader<'a> {
    terms: &'a mut Terms,
    variables: Vec<(Name, Span)>,
    operations: Vec<(Tag, Span)>,
}

impl Reader<'_> {
    fn rule(&mut self, rule: &Rule) -> Result<TermId> {
        let head = match &rule.head {
            Head::Atom(atom) => self.term(atom)?,
            Head::Not(atom) => self.not(atom)?,
            Head::Constraint => TermId::FALSE,
            Head::Aggregate(head) => self.aggregate(Tag::Head(head.function), head)?,
        };
        if rule.body.is_empty() && rule.head.atom().is_some() {
            return Ok(head);
        }
        self.with_body(Tag::Rule, head, &rule.body)
    }

    fn with_body(&mut self, tag: Tag, first: TermId, body: &[Literal]) -> Result<TermId> {
        let mut parts = Arguments::from_slice(&[first]);
        for literal in body {
            parts.push(self.literal(literal)?);
        }
        self.apply(tag, &parts, Span::NONE)
    }

    fn not(&mut self, atom: &Term) -> Result<TermId> {
        let atom = self.term(atom)?;
        Ok(self.terms.make(Tag::Not, &[atom]))
    }

    fn literal(&mut self, literal: &Literal) -> Result<TermId> {
        match literal {
            Literal::Atom(atom) => self.term(atom),
            Literal::Not(atom) => self.not(atom),
            Literal::Test(comparison, left, right) => {
                self.compound(Tag::Test(*comparison), [left, right], left.span)
            }
            Literal::Aggregate(aggregate) => {
                self.aggregate(Tag::Aggregate(aggregate.function, aggregate.negation), aggregate)
            }
        }
    }

    fn aggregate(&mut self, tag: Tag, aggregate: &Aggregate) -> Result<TermId> {
        let mut bounds = Arguments::new();
        for Bound { term, comparison } in &aggregate.bounds {
            bounds.push(self.compound(Tag::Bound(*comparison), [term], term.span)?);
        }
        let mut parts = Arguments::from_slice(&[self.terms.make(Tag::Bounds, &bounds)]);
        for element in &aggregate.elements {
            let mut first =
                self.compound(Tag::Function(Symbol::TUPLE), &element.tuple, Span::NONE)?;
            if let Some(literal) = &element.literal {
                let literal = self.literal(literal)?;
                first = self.terms.make(Tag::Lead, &[first, literal]);
            }
            parts.push(self.with_body(Tag::Element, first, &element.condition)?);
        }
        self.apply(tag, &parts, Span::NONE)
    }

    fn term(&mut self, term: &Term) -> Result<TermId> {
        match &term.kind {
            TermKind::Integer(value) => Ok(self.terms.integer(*value)),
            TermKind::Decimal(value) => Ok(self.terms.number(*value)),
            TermKind::String(text) => Ok(self.terms.string(text)),
            TermKind::Call(function, arguments) => {
                self.compound(Tag::Call(*function), arguments, term.span)
            }
            TermKind::Variable(name) => {
                let known = self.variables.iter().position(|(other, _)| other == name);
                Ok(TermId::variable(known.filter(|_| name != "_").unwrap_or_else(|| {
                    self.variables.push((name.clone(), term.span));
                    self.variables.len() - 1
                })))
            }
            TermKind::Function(name, arguments) => {
                let tag = match arguments.len() == 1 && name.role() == Some(Role::Frozen) {
                    true => Tag::Frozen,
                    false => Tag::Function(self.terms.symbol(name)),
                };
                self.compound(tag, arguments, term.span)
            }
            TermKind::Unary(operator, operand) => {
                self.compound(Tag::Unary(*operator), [&**operand], term.span)
            }
            TermKind::Binary(operator, left, right) => {
                self.compound(Tag::Binary(*operator), [&**left, &**right], term.span)
            }
            TermKind::Rule(rule) => self.rule(rule),
            TermKind::Infimum => Ok(self.terms.make(Tag::Infimum, &[])),
            TermKind::Supremum => Ok(self.terms.make(Tag::Supremum, &[])),
        }
    }

    fn compound<'t>(
        &mut self,
        tag: Tag,
        arguments: impl IntoIterator<Item = &'t Term>,
        span: Span,
    ) -> Result<TermId> {
        let mut parts = Arguments::new();
        for argument in arguments {
            parts.push(self.term(argument)?);
        }
        self.apply(tag, &parts, span)
    }

    fn apply(&mut self, tag: Tag, arguments: &[TermId], span: Span) -> Result<TermId> {
        let term = match self.terms.apply(tag, arguments) {
            Err(Fault::Overflow(term)) => return Err(self.terms.overflow(term, span)),
            // The warning is due only when an instance is dropped.
            Ok(term)
            | Err(Fault::DivisionByZero(term) | Fault::NotANumber(term) | Fault::Unordered(term)) => {
                term
            }
        };
        if tag.is_operation() && self.terms.tag(term) == tag {
            self.operations.push((tag, span));
        }
        Ok(term)
    }
}

struct Writer<'a> {
    terms: &'a Terms,
    names: Vec<Name>,
}

impl Writer<'_> {
    fn rule(&self, rule: TermId) -> Rule {
        let head = match self.terms.head(rule) {
            (TermId::FALSE, _) => Head::Constraint,
            (head, false) => match self.terms.tag(head) {
                Tag::Head(function) => {
                    Head::Aggregate(Box::new(self.aggregate(function, self.terms.arguments(head))))
                }
                _ => Head::Atom(self.term(head)),
            },
            (atom, true) => Head::Not(self.term(atom)),
        };
        Rule { head, body: self.literals(self.terms.body(rule)), span: Span::NONE }
    }

    fn literals(&self, literals: &[TermId]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    fn literal(&self, literal: TermId) -> Literal {
        let parts = self.terms.arguments(literal);
        match self.terms.tag(literal) {
            Tag::Not => Literal::Not(self.term(parts[0])),
            Tag::Test(comparison) => {
                Literal::Test(comparison, self.term(parts[0]), self.term(parts[1]))
            }
            Tag::Aggregate(function, negation) => {
                Aggregate { negation, ..self.aggregate(function, parts) }.into()
            }
            _ => Literal::Atom(self.term(literal)),
        }
    }

    fn aggregate(&self, function: AggregateFunction, parts: &[TermId]) -> Aggregate {
        let elements = parts[1..].iter().map(|&element| {
            let parts = self.terms.element(element);
            Element {
                tuple: self.arguments(parts.tuple),
                literal: parts.literal.map(|literal| self.literal(literal)),
                condition: self.literals(&parts.condition),
            }
        });
        let bound = |(term, comparison)| Bound { term: self.term(term), comparison };
        let bounds = self.terms.bounds(parts[0]).map(bound).collect();
        Aggregate { bounds, ..Aggregate::new(function, elements.collect()) }
    }

    fn arguments(&self, term: TermId) -> Vec<Term> {
        self.terms.arguments(term).iter().map(|&argument| self.term(argument)).collect()
    }

    fn term(&self, term: TermId) -> Term {
        let operand = |position: usize| Box::new(self.term(self.terms.arguments(term)[position]));
        let function = |functor: Functor| TermKind::Function(functor, self.arguments(term));
        let kind = match self.terms.tag(term) {
            Tag::Integer => TermKind::Integer(self.terms.as_integer(term).unwrap_or_default()),
            Tag::Decimal(_) => TermKind::Decimal(self.terms.as_number(term).unwrap_or_default()),
            Tag::Call(function) => TermKind::Call(function, self.arguments(term)),
            Tag::Variable => {
                TermKind::Variable(self.names[term.as_variable().unwrap_or_default()].clone())
            }
            Tag::String(symbol) => TermKind::String(self.terms.symbols.get(symbol).to_name()),
            Tag::Function(symbol) => {
                function(self.terms.functor(symbol, self.terms.arguments(term).len()))
            }
            Tag::Frozen => function(Role::Frozen.into()),
            Tag::Negated => TermKind::Unary(crate::syntax::UnaryOp::Minus, operand(0)),
            Tag::Unary(operator) => TermKind::Unary(operator, operand(0)),
            Tag::Binary(operator) => TermKind::Binary(operator, operand(0), operand(1)),
            Tag::Rule | Tag::Not | Tag::False | Tag::Head(_) => {
                TermKind::Rule(Box::new(self.rule(term)))
            }
            Tag::Infimum => TermKind::Infimum,
            Tag::Supremum => TermKind::Supremum,
            Tag::Internal(number) => function(Role::Other.with(format_args!("aux{number}"))),
            Tag::Test(_)
            | Tag::Aggregate(..)
            | Tag::Bounds
            | Tag::Bound(_)
            | Tag::Element
            | Tag::Lead => function(Role::Other.with("literal")),
        };
        Term::new(kind, Span::NONE)
    }
}

impl Terms {
    /// The canonical form of a rule.
    pub fn read_rule(&mut self, rule: &Rule) -> Result<TermId> {
        self.read(|reader| reader.rule(rule))
    }

    pub fn read_term(&mut self, term: &Term) -> Result<TermId> {
        self.read(|reader| reader.term(term))
    }

    fn read(&mut self, read: impl FnOnce(&mut Reader) -> Result<TermId>) -> Result<TermId> {
        let mut reader = Reader { terms: self, variables: Vec::new(), operations: Vec::new() };
        let term = read(&mut reader)?;
        let Reader { variables, operations, .. } = reader;
        if self.is_value(term) {
            return Ok(term);
        }
        let (term, replaced) = self.canonical(term);
        let variables = replaced.iter().map(|&old| variables[old].clone()).collect();
        let operations = (!operations.is_empty()).then(|| operations.into());
        self.spell(term, Spelling { variables, operations });
        Ok(term)
    }

    /// Sets the spellings aside while rules are read whose variables are not the user's.
    pub fn swap_spellings(&mut self, other: &mut FxHashMap<TermId, Spelling>) {
        std::mem::swap(&mut self.spellings, other);
    }

    /// Records the spelling of a term, which is also that of the rule that it quotes as a whole.
    pub fn spell(&mut self, term: TermId, spelling: Spelling) {
        if let &[inner] = self.arguments(term)
            && inner.node().is_some()
        {
            self.spell(inner, spelling.clone());
        }
        self.spellings.insert(term, spelling);
    }

    /// The canonical form of a term whose variables are those of `like`, with their names.
    #[inline]
    pub fn canonical_as_spelt(&mut self, term: TermId, like: TermId) -> TermId {
        if self.is_value(term) {
            return term;
        }
        let (term, replaced) = self.canonical(term);
        if let Some(mut spelling) = self.spelling(like).cloned() {
            if !replaced.iter().copied().eq(0..spelling.variables.len()) {
                spelling.variables = replaced.iter().map(|&old| spelling.variable(old)).collect();
            }
            self.spell(term, spelling);
        }
        term
    }

    pub fn spelling(&self, term: TermId) -> Option<&Spelling> {
        self.spellings.get(&term)
    }

    #[inline]
    fn writer(&self, term: TermId) -> Writer<'_> {
        if !self.has_variables(term) {
            return Writer { terms: self, names: Vec::new() };
        }
        let mut occurrences = vec![0; self.variable_count(term)];
        self.each_variable(term, &mut |variable| occurrences[variable] += 1);
        // With each name, the last suffix that was tried after it.
        let (mut names, mut taken) = (Vec::new(), FxHashMap::<Name, usize>::default());
        for (variable, &count) in occurrences.iter().enumerate() {
            let written = self.spelling(term).map(|spelling| spelling.variable(variable).0);
            let stem = written.filter(|name| name != "_" || count == 1).unwrap_or("X".into());
            let (mut name, mut suffix) = (stem.clone(), taken.get(&stem).copied().unwrap_or(1));
            while name != "_" && taken.contains_key(&name) {
                suffix += 1;
                name = format!("{stem}{suffix}").into();
            }
            taken.extend([(name.clone(), 1), (stem, suffix)]);
            names.push(name);
        }
        Writer { terms: self, names }
    }

    pub fn to_term(&self, term: TermId) -> Term {
        self.writer(term).term(term)
    }

    pub fn to_rule(&self, rule: TermId, span: Span) -> Rule {
        Rule { span, ..self.writer(rule).rule(rule) }
    }

    /// The start of the term's text, for a message.
    pub fn excerpt(&self, term: TermId) -> String {
        let text = self.to_term(term).to_string();
        text.char_indices().nth(100).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    }

    pub fn overflow(&self, operation: TermId, span: Span) -> Error {
        if let Tag::Call(function) = self.tag(operation) {
            let message =
                format!("overflow: the value of `{}` is out of range", self.excerpt(operation));
            return Error::new(ErrorKind::Overflow, message, span).with_help(function.range());
        }
        let is_integer = |&operand: &TermId| self.tag(operand) == Tag::Integer;
        if !self.arguments(operation).iter().all(is_integer) {
            let message =
                format!("overflow: the value of `{}` is too long", self.to_term(operation));
            return Error::new(ErrorKind::Overflow, message, span).with_help(
                "a decimal has at most 28 digits, even on the way to a result; compute in parts, and \
                 shorten each with `@round(X, Places)`",
            );
        }
        let message =
            format!("integer overflow: `{}` does not fit in 64 bits", self.to_term(operation));
        Error::new(ErrorKind::Overflow, message, span).with_help(format!(
            "keep integers between {} and {}",
            i64::MIN,
            i64::MAX
        ))
    }
}
