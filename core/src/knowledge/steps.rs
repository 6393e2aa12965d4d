//! From the rules of one step to those of the next.
//!
//! An asserted rule gets the number of the step as its level. If it is asserted again it goes to
//! the level [`NOW`], where it costs nothing until the assertions stop.

use smallvec::SmallVec;

use super::base::RuleBase;
use super::compaction::{compact, compact_new_rows, drop_overridden};
use super::idioms::{Idiom, assertion, law_of};
use super::keys::{Key, Slot, Subject, term_of};
use super::lifetimes::{idiom_of, write_out};
use crate::store::{Entry, Kind, Level, NOW, Place, Runs, Store};
use crate::syntax::{Lifetime, Span};
use crate::terms::{Symbol, Tag, TermId};

/// What a step does about one rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Turn {
    Assert(TermId, Assertion),
    /// The rule is at the level [`NOW`], and is no longer asserted.
    Stop(TermId),
    /// The rules for this atom below this level are overridden for good.
    Forget(TermId, Level),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Assertion {
    pub origin: Span,
    /// The step before asserted it too, so the next is likely to.
    pub is_repeated: bool,
}

/// What an event asserted by its facts, on every branch.
#[derive(Clone, Default)]
pub struct Due {
    rules: Vec<(Slot, Span)>,
    /// The new facts of a large event, which are in the next program already.
    rows: Runs,
    /// Denials that were kept only for the sake of that event.
    reviews: Vec<Slot>,
    /// The marks of the laws that it cancelled by facts that were written out.
    cancelled: Vec<TermId>,
    /// Buffers, kept for their memory.
    slots: Vec<Slot>,
    changed: Vec<Slot>,
}

/// Adds the rules of an event. It holds back a guarded rule until it has seen whether its marker
/// follows.
#[derive(Default)]
pub struct EventReader {
    held: Option<(Subject, Lifetime, Span)>,
}

impl EventReader {
    pub fn add(&mut self, base: &mut RuleBase, store: &mut Store, rule: TermId, origin: Span) {
        match store
            .terms
            .quoted(rule, Symbol::ASSERT)
            .filter(|&it| Self::can_be_due(base, store, it))
        {
            Some(asserted) => {
                let (idiom, name) = idiom_of(base, store, asserted);
                let subject = base.subject(store, name);
                self.add_assertion(base, store, idiom, subject, origin);
            }
            None => {
                let subject = base.subject(store, rule);
                self.add_rule(base, store, subject, origin);
            }
        }
    }

    /// An operation has yet to be evaluated.
    pub fn can_be_due(base: &RuleBase, store: &Store, asserted: TermId) -> bool {
        let terms = &store.terms;
        base.policy().abbreviates
            && !terms.has_operations(asserted)
            && terms.is_atom(terms.head(asserted).0)
    }

    #[inline]
    pub fn add_rule(
        &mut self,
        base: &mut RuleBase,
        store: &mut Store,
        rule: Subject,
        origin: Span,
    ) {
        base.add(store, Key::new(rule, Place::Event), Entry { level: NOW, origin });
    }

    /// Adds the fact that asserts this half of the idiom for `rule`.
    #[inline]
    pub fn add_assertion(
        &mut self,
        base: &mut RuleBase,
        store: &mut Store,
        idiom: Idiom,
        rule: Subject,
        origin: Span,
    ) {
        match (idiom, self.held) {
            (Idiom::Marker(lifetime), Some((held, same, origin)))
                if (held, same) == (rule, lifetime) && base.can_guard(lifetime) =>
            {
                self.held = None;
                base.add(
                    store,
                    Key::new(rule, Place::Due(Some(lifetime))),
                    Entry { level: 0, origin },
                );
            }
            (Idiom::Guarded(lifetime), _) => {
                self.finish(base, store);
                self.held = Some((rule, lifetime, origin));
            }
            _ => add_due(base, store, idiom, rule, origin),
        }
    }

    #[inline]
    pub fn finish(&mut self, base: &mut RuleBase, store: &mut Store) {
        if let Some((rule, lifetime, origin)) = self.held.take() {
            add_due(base, store, Idiom::Guarded(lifetime), rule, origin);
        }
    }
}

fn add_due(base: &mut RuleBase, store: &mut Store, idiom: Idiom, mut rule: Subject, origin: Span) {
    if idiom != Idiom::Plain {
        if let Subject::Fact(atom, _) = rule {
            // Nothing is set for this row, and the evaluator removes it.
            base.dirt().add_atom(atom);
        }
        let name = term_of(store, rule);
        rule = Subject::Rule(idiom.apply(&mut store.terms, name));
    }
    // A marker alone keeps an event from expiring, so its assertion must be seen.
    match rule {
        Subject::Rule(rule) if idiom != Idiom::Plain || store.terms.as_guard(rule).is_some() => {
            let fact = assertion(&mut store.terms, rule);
            let fact = store.terms.canonical_as_spelt(fact, rule);
            let slot = Key::new(base.subject(store, fact), Place::Event);
            base.add(store, slot, Entry { level: NOW, origin });
        }
        _ => base.add(store, Key::new(rule, Place::Due(None)), Entry { level: 0, origin }),
    }
}

/// Removes the event, and notes in `due` what its abbreviations assert. With `all`, that includes
/// the assertions that are written out. `next` is the following step, if it has one branch.
pub fn end_event(
    base: &mut RuleBase,
    store: &mut Store,
    due: &mut Due,
    all: bool,
    next: Option<Level>,
) {
    due.rules.clear();
    due.rows = Runs::default();
    due.reviews.clear();
    due.cancelled.clear();
    base.swap_event(&mut due.slots);
    for slot in due.slots.drain(..) {
        if slot.place == Place::Program {
            due.reviews.push(slot);
            continue;
        }
        let Some(Entry { origin, .. }) = base.put(store, slot, None) else { continue };
        if let Place::Due(lifetime) = slot.place {
            due.rules.push((
                Key::new(slot.rule, lifetime.map_or(Place::Program, Place::Guarded)),
                origin,
            ));
            continue;
        }
        let asserted = match slot.rule {
            Subject::Fact(atom, false) if store.kind(atom) == Kind::Assert => {
                Some(store.atoms.arguments(atom)[0])
            }
            Subject::Fact(..) => None,
            Subject::Rule(fact) => store.terms.quoted(fact, Symbol::ASSERT),
        };
        match asserted {
            Some(rule) if all => {
                due.rules.push((Key::new(base.subject(store, rule), Place::Program), origin))
            }
            Some(mark) if law_of(&store.terms, mark).is_some() => due.cancelled.push(mark),
            _ => {}
        }
    }
    due.slots.shrink_to(1 << 12);
    base.take_due_rows().iter().for_each(|rows| end_rows(base, store, due, rows, next));
}

/// A list of a table's rows would take more memory than they do, so new facts wait in none.
#[cold]
fn end_rows(
    base: &mut RuleBase,
    store: &mut Store,
    due: &mut Due,
    rows: &Runs,
    next: Option<Level>,
) {
    for atom in rows.iter() {
        if next.is_some_and(|level| base.enact(store, atom, level)) {
            due.rows.push(atom);
            continue;
        }
        let slot = Key::new(Subject::Fact(atom, false), Place::Program);
        let Some(Entry { origin, .. }) =
            base.put(store, Key::new(slot.rule, Place::Due(None)), None)
        else {
            continue;
        };
        match next.filter(|_| !store.facts.has_any(atom)) {
            Some(level) => {
                base.put(store, slot, Some(Entry { level, origin }));
                due.rows.push(atom);
            }
            None => due.rules.push((slot, origin)),
        }
    }
}

impl Due {
    /// Lets go of the memory of a large event.
    pub fn clear(&mut self) {
        self.rules.clear();
        self.rules.shrink_to(1 << 12);
    }
}

/// Makes the program of the step after `step`. The new event must be there already, since a denial
/// is forgotten if it has nothing to reject.
pub fn take_turns(
    base: &mut RuleBase,
    store: &mut Store,
    step: Level,
    turns: &[Turn],
    due: &mut Due,
) {
    let Due { rules, rows, reviews, cancelled, slots: expiring, changed } = due;
    base.swap_expiring(expiring);
    let mut halves = SmallVec::<[_; 8]>::new();
    for &turn in turns {
        let (rule, assertion) = match turn {
            Turn::Assert(rule, assertion) => (rule, Some(assertion)),
            Turn::Stop(rule) => (rule, None),
            Turn::Forget(atom, level) => {
                drop_overridden(base, store, (store.find(atom), Some(atom)), true, level);
                continue;
            }
        };
        match idiom_of(base, store, rule) {
            (Idiom::Plain, _) => changed.extend(take_turn(
                base,
                store,
                step,
                Key::new(rule, Place::Program),
                assertion,
            )),
            (idiom, name) => halves.push((name, idiom, rule, assertion)),
        }
    }
    let mut bare_markers = Vec::new();
    if !halves.is_empty() {
        halves.sort_unstable_by_key(|&(name, idiom, ..)| (name, lifetime_of(idiom), idiom));
        for pair in halves.chunk_by(|a, b| (a.0, lifetime_of(a.1)) == (b.0, lifetime_of(b.1))) {
            take_halves(base, store, step, pair, changed, &mut bare_markers);
        }
    }
    for &(slot, origin) in rules.iter() {
        let is_repeated = matches!(slot.rule, Subject::Rule(_))
            && base.entry(store, slot).is_some_and(|old| old.level == step);
        assert(base, store, step, slot, Assertion { origin, is_repeated });
    }
    for slot in expiring.drain(..) {
        if base.entry(store, slot).is_some_and(|entry| entry.level <= step) {
            base.put(store, slot, None);
        }
    }
    for marker in bare_markers {
        if base
            .get(store, Key::new(marker, Place::Program))
            .is_some_and(|entry| entry.level <= step)
        {
            let denial = Key::new(store.terms.make(Tag::Not, &[marker]), Place::Program);
            let assertion = Assertion { origin: Span::NONE, is_repeated: false };
            changed.extend(take_turn(base, store, step, denial, Some(assertion)));
        }
    }
    if base.policy().forgets {
        let derived = changed.iter().chain(reviews.iter()).map(|&slot| (slot, false));
        for (slot, is_due) in derived.chain(rules.iter().map(|&(slot, _)| (slot, true))) {
            if slot.place == Place::Program {
                compact(base, store, slot, step + 1, |mark| is_due || cancelled.contains(&mark));
            }
        }
    }
    changed.clear();
    if !rows.is_empty() {
        compact_new_rows(base, store, std::mem::take(rows), step + 1);
    }
}

fn lifetime_of(idiom: Idiom) -> Option<Lifetime> {
    if let Idiom::Guarded(lifetime) | Idiom::Marker(lifetime) = idiom {
        Some(lifetime)
    } else {
        None
    }
}

/// A guarded rule and its marker that take the same turn are one abbreviation. If they part, it is
/// written out; `bare_markers` gets those for which the rule that expires events has not run.
fn take_halves(
    base: &mut RuleBase,
    store: &mut Store,
    step: Level,
    halves: &[(TermId, Idiom, TermId, Option<Assertion>)],
    changed: &mut Vec<Slot>,
    bare_markers: &mut Vec<TermId>,
) {
    let (name, idiom, _, assertion) = halves[0];
    let Some(lifetime) = lifetime_of(idiom) else { return };
    let key = Key::new(name, Place::Guarded(lifetime));
    let is_written = |rule| base.get_rule(Key::new(rule, Place::Program)).is_some();
    if let &[(_, Idiom::Guarded(_), rule, _), (_, Idiom::Marker(_), marker, other)] = halves
        && assertion.is_some() == other.is_some()
        && !is_written(rule)
        && !is_written(marker)
    {
        take_turn(base, store, step, key, assertion);
        return;
    }
    let marker = Idiom::Marker(lifetime).apply(&mut store.terms, name);
    if let Some(slot) = base.find(store, key)
        && write_out(base, store, slot)
        && lifetime == Lifetime::OneStep
    {
        bare_markers.push(marker);
    }
    for &(_, _, rule, assertion) in halves {
        changed.extend(take_turn(base, store, step, Key::new(rule, Place::Program), assertion));
    }
}

/// Returns where the rule is, if anything was done.
#[inline]
fn take_turn(
    base: &mut RuleBase,
    store: &mut Store,
    step: Level,
    key: Key,
    assertion: Option<Assertion>,
) -> Option<Slot> {
    if let Some(assertion) = assertion {
        let slot = Key::new(base.subject(store, key.rule), key.place);
        assert(base, store, step, slot, assertion);
        return Some(slot);
    }
    let slot = base.find(store, key)?;
    let old = base.entry(store, slot).filter(|old| old.level == NOW)?;
    let lasts = slot.place != Place::Guarded(Lifetime::OneStep);
    base.put(store, slot, lasts.then_some(Entry { level: step, ..old }));
    Some(slot)
}

#[inline]
fn assert(base: &mut RuleBase, store: &mut Store, step: Level, slot: Slot, assertion: Assertion) {
    let old = base.entry(store, slot);
    let mut level = if assertion.is_repeated { NOW } else { step + 1 };
    if base.policy().keeps_copies {
        level = step + 1;
        if let Some(old) = old.filter(|old| old.level < level) {
            base.put(
                store,
                Key { rule: slot.rule, place: Place::Earlier, copy: old.level },
                Some(old),
            );
        }
    } else if old.is_some_and(|old| old.level == NOW) {
        level = NOW;
    }
    base.put(store, slot, Some(Entry { level, origin: assertion.origin }));
}
