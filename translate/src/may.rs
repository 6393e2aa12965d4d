//! `#may`: a step with variables, and the condition that gives them values.

use evolp_core::analysis::bound_by;
use evolp_core::syntax::{Head, Literal, Name, Names, Rule, Span, Term, TermKind, Tree, UnaryOp};
use evolp_languages::lups::{Command, Verb};
use evolp_languages::{
    Diagnostic, Input, Item, Language, Query, Statement, epilog, revision, split_may,
};

use crate::Translator;
use crate::build::{assert, equals, fact, integer, rule};
use crate::epilog::{action_text, performed_action};

type Result<T> = std::result::Result<T, Vec<Diagnostic>>;

/// One `#may`, or one copy of it if it has pools.
#[derive(Clone, Debug)]
pub struct May {
    step: Step,
    /// Empty if the step is always offered.
    pub condition: Vec<Literal>,
    /// Definitions of the helper predicates in `condition`.
    pub helpers: Vec<Rule>,
    /// `assert(R) <- condition`, where `R` is a rule that reads and changes what the step does.
    pub effect: Rule,
}

#[derive(Clone, Debug)]
enum Step {
    Command(Command),
    /// As it is written, and as it acts. The two differ in a revision.
    Rule(Rule, Rule),
    Action(Term),
}

impl May {
    /// The rule that it may retract.
    pub fn retracted(&self) -> Option<&Rule> {
        let Step::Command(command) = &self.step else { return None };
        matches!(command.verb, Verb::Retract | Verb::AlwaysRetract).then_some(&command.rule)
    }

    /// The step with these values for its variables, as a live step has it.
    pub fn instance(&self, variables: &[Name], values: &[Term]) -> String {
        let mut step = self.step.clone();
        let mut substitute = |term: &mut Term| {
            let position = variables.iter().position(|name| Some(name) == term.variable_name());
            if let Some(position) = position {
                *term = values[position].clone();
            }
        };
        match &mut step {
            Step::Command(command) => {
                command.rule.terms_mut(&mut substitute);
                command.when.terms_mut(&mut substitute);
                format!("{command}.")
            }
            Step::Rule(rule, _) => {
                rule.terms_mut(&mut substitute);
                format!("{rule}.")
            }
            Step::Action(action) => {
                action.terms_mut(&mut substitute);
                action_text(action)
            }
        }
    }
}

/// Reads the `#may`s of one search. It comes to know the predicates that only their steps have.
pub struct MayReader {
    translator: Translator,
    pub mays: Vec<May>,
    pub warnings: Vec<Diagnostic>,
}

impl MayReader {
    /// Each text is a whole file, with the span of what follows `#may` in it. The translator is
    /// past the sections of its files.
    pub fn read(translator: &Translator, texts: &[(&str, Span)]) -> Result<MayReader> {
        let mut reader =
            MayReader { translator: translator.clone(), mays: Vec::new(), warnings: Vec::new() };
        let halves = texts.iter().map(|&(text, span)| reader.halves(text, span));
        let halves: Vec<_> = halves.collect::<Result<_>>()?;
        for (&(text, _), (steps, condition)) in texts.iter().zip(halves) {
            let condition = condition.map(|span| reader.condition(text, span)).transpose()?;
            let (body, helpers) = condition.map(|it| (it.body, it.rules)).unwrap_or_default();
            let mut helpers = Some(helpers);
            for step in steps {
                reader.add(step, body.clone(), helpers.take().unwrap_or_default())?;
            }
        }
        Ok(reader)
    }

    /// A translator that does not take the steps' predicates for mistakes in a query.
    pub fn translator(&self) -> &Translator {
        &self.translator
    }

    fn halves(&mut self, text: &str, span: Span) -> Result<(Vec<Step>, Option<Span>)> {
        let files = self.translator.text();
        if files.language == Language::Epilog {
            let parsed = epilog::parse_may(text, span, files.settings.limits.depth);
            let (action, condition) = parsed.map_err(|error| vec![error])?;
            return Ok((vec![Step::Action(action)], condition));
        }
        let Some((span, condition)) = split_may(files.step(&alone(text, span), span.file)) else {
            let error = Diagnostic::error("there is no step here", span);
            return Err(vec![error.with_help("write `STEP when CONDITION`")]);
        };
        let text = alone(text, span) + ".";
        let input = files.step(&text, span.file);
        let steps: Vec<Step> = match files.language {
            Language::Lups => statements(input, span)?.into_iter().map(Step::Command).collect(),
            Language::Revision => {
                let revised = statements::<revision::Statement>(input.clone(), span)?;
                let pairs = statements(input, span)?.into_iter().zip(revised);
                pairs.map(|(written, revised)| Step::Rule(written, revised.rule)).collect()
            }
            _ => {
                let rules = statements::<Rule>(input, span)?.into_iter();
                rules.map(|rule| Step::Rule(rule.clone(), rule)).collect()
            }
        };
        // With its variables unbound the step may be wrong, and has other warnings than its instances.
        if let Ok(section) = self.translator.lower_step(&text, span.file) {
            let is_of_name = |warning: &Diagnostic| warning.message.starts_with("nothing uses");
            self.warnings.extend(section.warnings.into_iter().filter(is_of_name));
        } else {
            for step in &steps {
                let Step::Rule(_, rule) = step else { continue };
                self.translator.expect(rule);
            }
        }
        Ok((steps, condition))
    }

    fn condition(&mut self, text: &str, span: Span) -> Result<Query> {
        let mut query = self.translator.query(&alone(text, span), span.file)?;
        if query.at.is_some() {
            let error = Diagnostic::error("the condition of a `#may` cannot name a state", span);
            return Err(vec![error.with_help("it is tested in each state: leave out `at`")]);
        }
        self.warnings.append(&mut query.warnings);
        // The queries of one file may give their helpers the same names.
        let own: Vec<_> = query.rules.iter().filter_map(|it| it.head.atom()?.signature()).collect();
        let number = integer(self.mays.len() as u32, span);
        let mut set_apart = |term: &mut Term| {
            if term.signature().is_some_and(|predicate| own.contains(&predicate))
                && let TermKind::Function(_, arguments) = &mut term.kind
            {
                arguments.push(number.clone());
            }
        };
        query.body.terms_mut(&mut set_apart);
        query.rules.terms_mut(&mut set_apart);
        Ok(query)
    }

    fn add(
        &mut self,
        mut step: Step,
        mut condition: Vec<Literal>,
        helpers: Vec<Rule>,
    ) -> Result<()> {
        let bound = bound_by(&condition, &Names::default());
        self.check(&step, &condition, &bound).map_err(|error| vec![error])?;
        let (files, written) = (self.translator.text(), condition.len());
        if let Step::Command(Command { rule, .. }) | Step::Rule(rule, _) = &mut step
            && let Head::Atom(atom) | Head::Not(atom) = &mut rule.head
        {
            lift_arithmetic(atom, &bound, &mut condition);
            files.constants.in_body(&mut condition[written..]);
        }
        let mut inner = match &step {
            Step::Command(it) => {
                rule(Head::Atom(assert(it.rule.clone())), it.when.clone(), it.span)
            }
            Step::Rule(_, acting) => acting.clone(),
            Step::Action(action) => fact(performed_action(action)),
        };
        files.constants.substitute(&mut inner);
        let effect = rule(Head::Atom(assert(inner)), condition.clone(), Span::NONE);
        self.mays.push(May { step, condition, helpers, effect });
        Ok(())
    }

    fn check(
        &mut self,
        step: &Step,
        condition: &[Literal],
        bound: &Names,
    ) -> std::result::Result<(), Diagnostic> {
        let unbound = |variable: &Term| format!("nothing gives `{variable}` a value in this step");
        let help = "add a `when` with a positive literal that lists its values";
        let (tested, is_free) = (condition.named_variables(), |name: &Name| !bound.contains(name));
        let (rule, is_put_in) = match step {
            Step::Action(action) => {
                let error = |it: Term| Diagnostic::error(unbound(&it), it.span).with_help(help);
                return action.find_variable(is_free).map(error).map_or(Ok(()), Err);
            }
            Step::Command(command) => {
                (&command.rule, command.verb.asserts() && command.when.is_empty())
            }
            Step::Rule(rule, _) => (rule, true),
        };
        if let Some(variable) = rule.find_variable(|name| is_free(name) && tested.contains(name)) {
            return Err(Diagnostic::error(unbound(&variable), variable.span).with_help(help));
        }
        if let Head::Atom(atom) = &rule.head
            && is_put_in
            && rule.body.is_empty()
            && atom.asserted().is_none()
            && self.translator.language() != Language::Revision
            && let Some(variable) = atom.find_variable(is_free)
        {
            let message = format!("{}, so it stands for every term at once", unbound(&variable));
            self.warnings.push(Diagnostic::warning(message, variable.span).with_help(help));
        }
        if let Step::Command(command @ Command { verb: Verb::Always, .. }) = step
            && command.when.is_empty()
            && !condition.is_empty()
            && bound.is_empty()
        {
            let message = "this law has no condition: the `when` says when it may be given";
            let help = "for a law with a condition, write two: `always R when C when #true`";
            self.warnings.push(Diagnostic::warning(message, command.rule.span).with_help(help));
        }
        Ok(())
    }
}

/// The span's text at its own place, after blanks.
fn alone(text: &str, span: Span) -> String {
    " ".repeat(span.start as usize) + &text[span.start as usize..span.end as usize]
}

/// The one statement of a text, or its copies.
fn statements<S: Statement>(mut input: Input, span: Span) -> Result<Vec<S>> {
    match (S::read(&mut input), S::read(&mut input)) {
        (Some(Err(error)), _) => Err(vec![error]),
        (Some(Ok(Item::Statement(statement))), None) => Ok(vec![statement]),
        (Some(Ok(Item::Statements(copies))), None) => Ok(copies),
        _ => Err(vec![
            Diagnostic::error("a `#may` has one statement as its step", span)
                .with_help("give each its own; `--at-once` lets a step have several"),
        ]),
    }
}

/// Has the condition compute what it can of the atom's arithmetic, so that steps show values, and
/// each value of an interval is an instance.
fn lift_arithmetic(term: &mut Term, bound: &Names, condition: &mut Vec<Literal>) {
    let is_known = term.is_arithmetic() && !term.has_variable(|name| !bound.contains(name));
    match &mut term.kind {
        TermKind::Unary(UnaryOp::Minus, it) if matches!(it.kind, TermKind::Integer(_)) => {}
        _ if is_known => {
            let value = Term::variable(format!("_Value{}", condition.len()), term.span);
            condition.push(equals(value.clone(), std::mem::replace(term, value)));
        }
        TermKind::Unary(_, atom) => lift_arithmetic(atom, bound, condition),
        TermKind::Function(_, arguments) => {
            arguments.iter_mut().for_each(|argument| lift_arithmetic(argument, bound, condition));
        }
        _ => {}
    }
}
