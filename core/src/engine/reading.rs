//! Takes rules into the knowledge base. A template is read once, and each of its rows then costs
//! little more than its constants.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::ground::Ground;
use crate::knowledge::{EventReader, Idiom, Key, RuleBase, Subject, idiom_of};
use crate::rules::SafetyCheck;
use crate::store::{Entry, Level, Place, PredicateId, Store};
use crate::syntax::{self, Constant, Row, Rule, Rules, Span, Template};
use crate::terms::{Arguments, Spelling, Symbol, TermId, Terms, copied};

/// How many rows are looked up together. Debug builds test this on a few.
const CHUNK: usize = if cfg!(debug_assertions) { 3 } else { 128 };

/// What a row gives, once its constants are put in.
#[derive(Clone)]
struct Item {
    /// Of the asserted rule, if the item is an event's fact that asserts `pattern` or its idiom.
    asserts: Option<Idiom>,
    pattern: TermId,
    /// By variable of the pattern: the parameter that it is, or else its new number.
    variables: Vec<std::result::Result<usize, TermId>>,
    /// For a fact that is kept as a row.
    table: Option<(PredicateId, TermId, bool)>,
    spelling: Option<Spelling>,
}

#[derive(Clone)]
struct Compiled {
    /// Keeps its address from being used again.
    _template: Arc<Template>,
    /// `None` if its rows have to be read as trees.
    items: Option<Vec<Item>>,
}

#[derive(Clone, Default)]
pub struct Reader {
    safety: SafetyCheck,
    /// By address, and whether it is for an event.
    templates: FxHashMap<(usize, bool), Compiled>,
}

/// Where rules go.
pub enum Target<'a> {
    Program(Level),
    Event(&'a mut EventReader),
}

/// Rules in either of the forms that the engine takes.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    Trees(&'a [Rule]),
    Mixed(&'a Rules),
}

impl<'a> From<&'a Rules> for Input<'a> {
    fn from(rules: &'a Rules) -> Input<'a> {
        Input::Mixed(rules)
    }
}

impl<'a, T: AsRef<[Rule]> + ?Sized> From<&'a T> for Input<'a> {
    fn from(rules: &'a T) -> Input<'a> {
        Input::Trees(rules.as_ref())
    }
}

impl Reader {
    /// To be called when terms are reclaimed or predicates renumbered.
    pub fn forget_templates(&mut self) {
        self.templates.clear();
    }

    /// Unsafe variables, also in nested asserts, are reported here where that is certain.
    pub fn check(&mut self, ground: &mut Ground, rule: TermId) -> Result<()> {
        let contains = ground.options().builtin_contains;
        self.safety.check(&mut ground.store, rule, contains)
    }

    #[inline]
    pub fn read(
        &mut self,
        base: &mut RuleBase,
        ground: &mut Ground,
        rules: Input,
        mut target: Target,
    ) -> Result<()> {
        let outcome = match rules {
            Input::Trees(rules) => {
                rules.iter().try_for_each(|rule| self.read_tree(base, ground, rule, &mut target))
            }
            Input::Mixed(rules) if rules.len() > CHUNK => {
                self.read_many(base, ground, rules, &mut target)
            }
            Input::Mixed(rules) => {
                rules.iter().try_for_each(|entry| self.read_entry(base, ground, entry, &mut target))
            }
        };
        if let Target::Event(event) = target {
            event.finish(base, &mut ground.store);
        }
        outcome
    }

    #[inline]
    fn read_entry(
        &mut self,
        base: &mut RuleBase,
        ground: &mut Ground,
        entry: syntax::Entry,
        target: &mut Target,
    ) -> Result<()> {
        match entry {
            syntax::Entry::Rule(rule) => self.read_tree(base, ground, rule, target),
            syntax::Entry::Row(row) => self.read_row(base, ground, row, target),
        }
    }

    /// Takes the rows of one template a chunk at a time.
    #[inline(never)]
    fn read_many(
        &mut self,
        base: &mut RuleBase,
        ground: &mut Ground,
        rules: &Rules,
        target: &mut Target,
    ) -> Result<()> {
        let (mut entries, mut chunk) = (rules.iter().peekable(), Vec::with_capacity(CHUNK));
        let (symbols, mut table) = (ground.store.terms.symbol_count(), None);
        while let Some(entry) = entries.next() {
            self.read_entry(base, ground, entry, target)?;
            let syntax::Entry::Row(first) = entry else { continue };
            let known = self.templates.get(&key(first, target));
            let Some(items) = known.and_then(|it| it.items.as_ref()) else { continue };
            chunk.clear();
            while chunk.len() < CHUNK
                && let Some(&syntax::Entry::Row(row)) = entries.peek()
                && Arc::ptr_eq(row.template(), first.template())
            {
                ground.budget.tick()?;
                chunk.push(row);
                entries.next();
            }
            add_chunk(base, &mut ground.store, items, &chunk, target);
            table = items.first().and_then(|item| item.table);
        }
        if let Some((table, ..)) = table.filter(|_| rules.coming > 0) {
            let Store { terms, atoms, .. } = &mut ground.store;
            let new = terms.symbol_count() - symbols;
            // Dates and the like are new in the first rows only, so one name a row is the most.
            let names = new.saturating_mul(rules.coming.div_ceil(rules.len())).min(rules.coming);
            // A table that is nearly full is slow, and one that is full is built again.
            terms.reserve_symbols(names + names / 6);
            atoms.reserve(table, rules.coming + rules.coming / 6);
        }
        Ok(())
    }

    fn read_tree(
        &mut self,
        base: &mut RuleBase,
        ground: &mut Ground,
        rule: &Rule,
        target: &mut Target,
    ) -> Result<()> {
        ground.budget.tick()?;
        let term = ground.store.terms.read_rule(rule).map_err(|error| error.or_at(rule.span))?;
        self.check(ground, term).map_err(|error| error.or_at(rule.span))?;
        match target {
            Target::Event(event) => event.add(base, &mut ground.store, term, rule.span),
            Target::Program(_) => {
                let subject = base.subject(&mut ground.store, term);
                target.add(base, &mut ground.store, None, subject, rule.span);
            }
        }
        Ok(())
    }

    #[inline]
    fn read_row(
        &mut self,
        base: &mut RuleBase,
        ground: &mut Ground,
        row: Row,
        target: &mut Target,
    ) -> Result<()> {
        let key = key(row, target);
        let known = self.templates.get(&key);
        let Some(items) = known.and_then(|compiled| compiled.items.as_ref()) else {
            // What is wrong with one row is wrong with all, and its trees say where.
            let is_new = known.is_none();
            row.rules().iter().try_for_each(|rule| self.read_tree(base, ground, rule, target))?;
            if is_new {
                // With its parameters as variables, a template may equal a rule of the user's.
                let mut written = FxHashMap::default();
                ground.store.terms.swap_spellings(&mut written);
                let items = row
                    .template()
                    .rules
                    .iter()
                    .map(|it| compile(base, &mut ground.store, row.template(), it, key.1));
                self.templates.insert(
                    key,
                    Compiled { _template: row.template().clone(), items: items.collect() },
                );
                ground.store.terms.swap_spellings(&mut written);
            }
            return Ok(());
        };
        ground.budget.tick()?;
        let store = &mut ground.store;
        let mut constants = SmallVec::<[TermId; 8]>::new();
        row.constants().for_each(|constant| constants.push(intern(&mut store.terms, constant)));
        target.add_row(base, store, (items, None), &constants, row.span());
        Ok(())
    }
}

#[inline]
fn key(row: Row, target: &Target) -> (usize, bool) {
    (Arc::as_ptr(row.template()) as usize, matches!(target, Target::Event(_)))
}

/// Does one thing at a time for all rows, since large tables spend their time waiting for memory.
fn add_chunk(
    base: &mut RuleBase,
    store: &mut Store,
    items: &[Item],
    rows: &[Row],
    target: &mut Target,
) {
    let Some(width) = rows.first().map(|row| row.template().parameters.len()) else { return };
    let constants = intern_all(&mut store.terms, rows, width);
    let atoms =
        items.first().map_or_else(Vec::new, |item| item.rows(base, store, &constants, width));
    for (number, row) in rows.iter().enumerate() {
        let first = atoms.get(number).copied();
        target.add_row(
            base,
            store,
            (items, first),
            &constants[number * width..][..width],
            row.span(),
        );
    }
}

/// The constants of the rows, end to end.
fn intern_all(terms: &mut Terms, rows: &[Row], width: usize) -> Vec<TermId> {
    let most = width * rows.len();
    let mut constants = Vec::with_capacity(most);
    let (mut names, mut places) = (Vec::with_capacity(most), Vec::with_capacity(most));
    for row in rows {
        for constant in row.constants() {
            constants.push(match constant {
                Constant::Symbol(name) | Constant::String(name) => {
                    names.push(name);
                    places.push((constants.len(), matches!(constant, Constant::String(_))));
                    TermId::NONE
                }
                number => intern(terms, number),
            });
        }
    }
    for ((place, is_string), symbol) in places.into_iter().zip(terms.plain_symbols(&names)) {
        constants[place] = TermId::of_symbol(symbol, is_string);
    }
    constants
}

impl Target<'_> {
    /// `first` is what the first item is about, if that is known.
    #[inline(always)]
    fn add_row(
        &mut self,
        base: &mut RuleBase,
        store: &mut Store,
        (items, first): (&[Item], Option<Subject>),
        constants: &[TermId],
        origin: Span,
    ) {
        let mut last: Option<(&Item, Subject)> = items.first().zip(first);
        for item in items {
            // The two halves of a guarded assertion are about one rule.
            let same = last.filter(|(other, _)| {
                std::ptr::eq(*other, item)
                    || (other.pattern == item.pattern && other.variables == item.variables)
            });
            let subject = match same {
                Some((_, subject)) => subject,
                None => item.subject(base, store, constants),
            };
            self.add(base, store, item.asserts, subject, origin);
            last = Some((item, subject));
        }
    }

    #[inline]
    fn add(
        &mut self,
        base: &mut RuleBase,
        store: &mut Store,
        asserts: Option<Idiom>,
        rule: Subject,
        origin: Span,
    ) {
        match (self, asserts) {
            (&mut Target::Program(level), _) => {
                base.add(store, Key::new(rule, Place::Program), Entry { level, origin })
            }
            (Target::Event(event), Some(idiom)) => {
                event.add_assertion(base, store, idiom, rule, origin)
            }
            (Target::Event(event), None) => event.add_rule(base, store, rule, origin),
        }
    }
}

#[inline(always)]
fn intern(terms: &mut Terms, constant: Constant) -> TermId {
    match constant {
        Constant::Integer(value) => terms.integer(value),
        Constant::Decimal(value) => terms.number(value),
        Constant::Symbol(name) => TermId::of_symbol(terms.plain_symbol(name), false),
        Constant::String(text) => TermId::of_symbol(terms.plain_symbol(text), true),
    }
}

/// `None` if putting in the constants may leave something to evaluate.
fn compile(
    base: &RuleBase,
    store: &mut Store,
    template: &Template,
    rule: &Rule,
    is_event: bool,
) -> Option<Item> {
    let (mut pattern, mut asserts) = (store.terms.read_rule(rule).ok()?, None);
    if store.terms.freezes(pattern) {
        return None;
    }
    let asserted = store.terms.quoted(pattern, Symbol::ASSERT);
    if let Some(asserted) =
        asserted.filter(|&it| is_event && EventReader::can_be_due(base, store, it))
    {
        let (idiom, name) = idiom_of(base, store, asserted);
        (pattern, asserts) = (name, Some(idiom));
    }
    let terms = &store.terms;
    let written = terms.spelling(pattern).cloned().unwrap_or_default();
    let mut own = Vec::new();
    let variables = (0..terms.variable_count(pattern)).map(|variable| {
        let (name, _) = written.variable(variable);
        template.parameters.iter().position(|parameter| *parameter == name).ok_or_else(|| {
            // The template's places are those of another statement.
            own.push((name, Span::NONE));
            TermId::variable(own.len() - 1)
        })
    });
    let variables = variables.collect();
    let (atom, denies) = terms.signed(pattern);
    let is_fact = own.is_empty()
        && terms.is_atom(atom)
        && !terms.has_operations(atom)
        && !terms.is_ambiguous(atom);
    let table = is_fact.then(|| (store.predicates.table_of(terms, atom), atom, denies));
    let spelling = (!own.is_empty() || terms.has_operations(pattern))
        .then(|| Spelling { variables: own.into(), operations: None });
    Some(Item { asserts, pattern, variables, table, spelling })
}

impl Item {
    #[inline]
    fn value(&self, variable: usize, constants: &[TermId]) -> TermId {
        self.variables[variable].map_or_else(|own| own, |parameter| constants[parameter])
    }

    #[inline(always)]
    fn arguments(&self, terms: &mut Terms, atom: TermId, constants: &[TermId]) -> Arguments {
        let value = |variable| self.value(variable, constants);
        let mut arguments = copied(terms.atom_arguments(atom));
        for argument in &mut arguments {
            *argument =
                argument.as_variable().map_or_else(|| terms.rename(*argument, &value), value);
        }
        arguments
    }

    /// The subjects for many rows of constants, or none if the item is not kept as a row.
    fn rows(
        &self,
        base: &RuleBase,
        store: &mut Store,
        constants: &[TermId],
        width: usize,
    ) -> Vec<Subject> {
        let kept = self.table.filter(|&(table, ..)| width > 0 && base.has_rows(store, table));
        let Some((table, atom, denies)) = kept else { return Vec::new() };
        let arguments = store.terms.atom_arguments(atom);
        let parameter = |argument: &TermId| self.variables[argument.as_variable()?].ok();
        let (arity, mut cells) = (arguments.len(), Cow::Borrowed(constants));
        if !arguments.iter().map(parameter).eq((0..width).map(Some)) {
            let rows = constants.chunks_exact(width);
            cells = rows.flat_map(|row| self.arguments(&mut store.terms, atom, row)).collect();
        }
        let atoms = if arity == 0 { Vec::new() } else { store.many_rows(table, &cells, arity) };
        atoms.into_iter().map(|atom| Subject::Fact(atom, denies)).collect()
    }

    #[inline]
    fn subject(&self, base: &RuleBase, store: &mut Store, constants: &[TermId]) -> Subject {
        if let Some((table, atom, denies)) =
            self.table.filter(|&(table, ..)| base.has_rows(store, table))
        {
            let arguments = self.arguments(&mut store.terms, atom, constants);
            return Subject::Fact(store.row(table, &arguments), denies);
        }
        let terms = &mut store.terms;
        let mut rule = terms.rename(self.pattern, &|variable| self.value(variable, constants));
        self.spelling.iter().for_each(|spelling| terms.spell(rule, spelling.clone()));
        if terms.is_ambiguous(self.pattern) {
            let sorted = terms.sort_bodies(rule);
            rule = terms.canonical_as_spelt(sorted, rule);
        }
        base.subject(store, rule)
    }
}
