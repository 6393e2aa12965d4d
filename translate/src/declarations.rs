//! What the first pass learns from directives and headers.

use evolp_core::Options;
use evolp_core::syntax::{Name, Rule, Signature, Span, Term};
use evolp_languages::{Diagnostic, Directive, Header, Language, Rank, StateName};
use rustc_hash::FxHashMap;

use crate::reader::MOST_STATES;

#[derive(Default)]
pub(crate) struct Declarations {
    pub options: Options,
    pub steps: Option<u32>,
    /// The number of the last section; 0 if there is none.
    pub sections: u32,
    /// The one section is that of the settings' tables, and no text has it.
    pub has_only_data: bool,
    pub constants: Vec<(Name, Term)>,
    pub shown: Vec<(Signature, Span)>,
    /// The predicates of `#defined` and `#external`.
    pub declared: Vec<Signature>,
    /// Those of `#show` and `#external`, which hold in every state.
    pub rules: Vec<Rule>,
    /// The text of each `#may`.
    pub may: Vec<Span>,
    /// In order of states.
    pub names: Vec<(u32, Name)>,
    /// In order of states, and so of days, each with its header.
    pub dates: Vec<(u32, Name, Span)>,
    pub has_tables: bool,
    pub table_warnings: Vec<Diagnostic>,
    /// Each state that does not continue the previous one, with the one that it continues.
    pub forks: Vec<(u32, u32)>,
    /// Each state that names several parents, with those after the first.
    pub further_parents: FxHashMap<u32, Vec<u32>>,
    numbers: FxHashMap<Name, u32>,
    ranks: FxHashMap<Name, Rank>,
}

pub(crate) fn today() -> Signature {
    Signature::new("today", 1, false)
}

impl Declarations {
    pub fn directive(
        &mut self,
        directive: Directive,
        span: Span,
        language: Language,
    ) -> Result<(), Diagnostic> {
        match directive {
            Directive::Show(predicate) => {
                self.options.show.get_or_insert_default().extend(predicate.clone());
                self.shown.extend(predicate.map(|predicate| (predicate, span)));
            }
            Directive::Const(name, value, rank) => {
                let highest = self.ranks.entry(name.clone()).or_insert(rank);
                *highest = rank.max(*highest);
                self.constants.extend((rank == *highest).then_some((name, value)));
            }
            Directive::Rules(rules) => {
                self.declared.extend(
                    rules.iter().flat_map(|it| it.head.atoms()).filter_map(|it| it.0.signature()),
                );
                self.rules.extend(rules);
            }
            Directive::External(predicates) => self.declared.extend(predicates),
            Directive::May(text) => self.may.push(text),
            Directive::Defined(predicate) => {
                self.options.builtin_contains &=
                    predicate.name != "contains" || predicate.arity != 2;
                self.declared.push(predicate);
            }
            Directive::Steps(steps) => {
                let range = language.first_state()..=MOST_STATES;
                self.steps = u32::try_from(steps).ok().filter(|steps| range.contains(steps));
                if self.steps.is_none() {
                    let help = format!("give a number from {} to {}", range.start(), range.end());
                    return Err(
                        Diagnostic::error("there is no such last state", span).with_help(help)
                    );
                }
            }
            Directive::Semantics(semantics) => self.options.semantics = semantics,
            Directive::Evolution(evolution) => self.options.evolution = evolution,
            Directive::Minimal => self.options.minimal = true,
            Directive::KeepGoing => self.options.keep_going = true,
            Directive::DropGuarded => self.options.drop_guarded = true,
            Directive::BranchUndefined => self.options.branch_undefined = true,
            Directive::Total => self.options.total = true,
            Directive::Policy | Directive::Include(_) | Directive::Import(_) => {}
        }
        Ok(())
    }

    pub fn header(&mut self, header: Header, state: u32) -> Result<(), Diagnostic> {
        if let Some(StateName::Name(name)) = header.name {
            if let Some(other) = self.numbers.insert(name.clone(), state) {
                let message = format!("state {other} is called `{name}` already");
                return Err(
                    Diagnostic::error(message, header.span).with_help("choose another name")
                );
            }
            self.names.push((state, name));
        }
        if let Some(date) = header.date {
            match self.dates.last() {
                Some((_, last, _)) if *last >= date => {
                    let message = format!("{date} cannot follow {last}");
                    return Err(
                        Diagnostic::error(message, header.span).with_help("dates must rise")
                    );
                }
                Some(_) => {}
                None => self.declared.push(today()),
            }
            self.numbers.insert(date.clone(), state);
            self.dates.push((state, date, header.span));
        }
        let mut parents = Vec::new();
        for (other, span) in header.after {
            let parent = self.earlier_state(other, span, state)?;
            parents.extend((!parents.contains(&parent)).then_some(parent));
        }
        if let Some((&first, others)) = parents.split_first() {
            self.forks.extend((first + 1 != state).then_some((state, first)));
            self.further_parents.extend((!others.is_empty()).then(|| (state, others.to_vec())));
        }
        Ok(())
    }

    fn earlier_state(&self, name: StateName, span: Span, state: u32) -> Result<u32, Diagnostic> {
        let (number, shown) = match name {
            StateName::Number(number) => (u32::try_from(number).ok(), number.to_string()),
            StateName::Name(name) => (self.numbers.get(&name).copied(), name.to_string()),
        };
        number.filter(|number| (1..state).contains(number)).ok_or_else(|| {
            Diagnostic::error(format!("there is no state `{shown}` above this one"), span)
                .with_help("`after` names a state that comes earlier in the file")
        })
    }

    #[inline]
    pub fn name(&self, state: u32) -> Option<&Name> {
        let found = self.names.binary_search_by_key(&state, |&(state, _)| state).ok()?;
        Some(&self.names[found].1)
    }

    #[inline]
    pub fn date(&self, state: u32) -> Option<(&Name, Span)> {
        let found = self.dates.binary_search_by_key(&state, |&(state, ..)| state).ok()?;
        Some((&self.dates[found].1, self.dates[found].2))
    }

    #[inline]
    pub fn fork(&self, state: u32) -> Option<u32> {
        let found = self.forks.binary_search_by_key(&state, |&(state, _)| state).ok()?;
        Some(self.forks[found].1)
    }
}
