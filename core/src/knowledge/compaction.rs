//! Forgets the rules that can no longer matter, whatever is asserted later.

use super::base::RuleBase;
use super::idioms::law_of;
use super::keys::{Key, Slot, Subject, denies, has_elements, term_of};
use super::lifetimes::guarded_by;
use crate::store::{AtomId, Entry, Kind, Level, NOW, Place, Runs, Store};
use crate::syntax::Role;
use crate::terms::{Symbol, Tag, TermId};

/// An atom by its row and by its term, each if it has rules under that name.
type Head = (Option<AtomId>, Option<TermId>);

/// If the rule is a fact, removes the older rules that it overrides for good, and then the fact
/// itself if it is a denial with nothing left to reject. `is_given` tells whether the last event
/// cancelled a law without a condition.
#[inline]
pub fn compact(
    base: &mut RuleBase,
    store: &mut Store,
    slot: Slot,
    step: Level,
    is_given: impl Fn(TermId) -> bool,
) {
    if matches!(slot.rule, Subject::Rule(rule) if store.terms.tag(rule) == Tag::Rule) {
        return;
    }
    let Some(entry) = base.entry(store, slot) else { return };
    let (level, denies) = (entry.level.min(step), denies(store, slot.rule));
    let head = head_of(base, store, slot.rule);
    if let (Some(atom), None) = head {
        return compact_row(base, store, atom, slot, entry.level, step);
    }
    let drops_guarded = base.policy().drops_guarded;
    match head.1 {
        Some(atom) if drops_guarded && !denies && law_of(&store.terms, atom).is_some() => {
            return drop_cancelled(base, store, slot, atom, is_given(atom));
        }
        Some(atom) if drops_guarded && denies && store.terms.as_guard(atom).is_some() => {
            drop_guarded(base, store, atom, level);
        }
        Some(atom) if !store.terms.is_value(atom) => {}
        _ => drop_overridden(base, store, head, denies, level),
    }
    if denies
        && entry.level != NOW
        && is_idle(base, store, head, if level == step { NOW } else { level })
    {
        // An update may yet add the very assertion to this step's event.
        if level == step
            && head.1.is_some_and(|atom| store.terms.quoted(atom, Symbol::ASSERT).is_some())
        {
            base.review_later(slot);
        } else {
            base.put(store, slot, None);
        }
    }
}

/// The same for facts that were the only ones of their rows. Only a rule can be older.
pub fn compact_new_rows(base: &mut RuleBase, store: &mut Store, rows: Runs, step: Level) {
    for (first, end) in rows.into_runs() {
        if head_of(base, store, Subject::Fact(first, false)).1.is_some() {
            for row in first.row..end {
                let slot = Key::new(Subject::Fact(AtomId { row, ..first }, false), Place::Program);
                compact(base, store, slot, step, |_| true);
            }
        }
    }
}

/// The same, where the row has all that there is about the atom.
#[inline]
fn compact_row(
    base: &mut RuleBase,
    store: &mut Store,
    atom: AtomId,
    slot: Slot,
    level: Level,
    step: Level,
) {
    let is_denial = denies(store, slot.rule);
    let rival = Key::new(Subject::Fact(atom, !is_denial), Place::Program);
    let is_older = |other: Entry| other.level < level.min(step);
    if (!is_denial || base.policy().rejection_lasts)
        && base.entry(store, rival).is_some_and(is_older)
    {
        base.put(store, rival, None);
    }
    if is_denial && level != NOW && store.facts.in_force(atom).all(|fact| fact.denies) {
        base.put(store, slot, None);
    }
}

/// Most facts belong to a predicate that has nothing but facts, and need no term.
#[inline]
fn head_of(base: &RuleBase, store: &mut Store, fact: Subject) -> Head {
    match fact {
        Subject::Rule(rule) => {
            let atom = store.terms.head(rule).0;
            (store.find(atom), Some(atom))
        }
        Subject::Fact(atom, _) => {
            let predicate = &store.predicates[atom.table];
            let is_alone = predicate.kind == Kind::Ordinary
                && predicate.complement.is_none()
                && base.heads().count(atom.table, false) + base.heads().count(atom.table, true)
                    == 0
                && !matches!(predicate.tag(), (Tag::Function(it), _) if store.terms.role(it) == Some(Role::Cancelled));
            (Some(atom), (!is_alone).then(|| store.term(atom)))
        }
    }
}

/// Removes what a fact for or against the atom at this level overrides for good.
pub(super) fn drop_overridden(
    base: &mut RuleBase,
    store: &mut Store,
    head: Head,
    is_denial: bool,
    level: Level,
) {
    for slot in overridden(base, store, head, is_denial, level) {
        // An abbreviation also stands for its marker, which is not overridden.
        if slot.place == Place::Program {
            base.put(store, slot, None);
        }
    }
}

/// The rules that such a fact overrides for as long as it stays.
pub(super) fn overridden(
    base: &RuleBase,
    store: &mut Store,
    (row, atom): Head,
    is_denial: bool,
    level: Level,
) -> impl Iterator<Item = Slot> + use<> {
    let complement = atom.and_then(|atom| {
        let predicate = store.predicate_of(atom);
        store.predicates[predicate].complement.map(|_| store.terms.complement(atom))
    });
    let complement = complement.map(|atom| (store.find(atom), Some(atom)));
    let lasts = base.policy().rejection_lasts;
    // A rule for `a` also rejects the older rules for `-a`, which `not a` does not.
    let drops_rules_for_atom = !is_denial
        || (lasts && complement.is_none_or(|other| !may_derive(base, store, other, NOW)));
    let mut older = base.with_head(store, row, atom);
    if !drops_rules_for_atom {
        older.retain(|(slot, _)| denies(store, slot.rule));
    }
    if let Some((row, atom)) = complement.filter(|_| !is_denial && lasts) {
        older.extend(base.with_head(store, row, atom));
    }
    older.retain(|&mut (slot, other)| other < level && !has_elements(store, slot.rule));
    older.into_iter().map(|(slot, _)| slot)
}

/// A fact that cancels all of a law takes that law's rules with it. If the event cancels the law
/// without a condition, no later command asks whether it did, and the fact goes too.
fn drop_cancelled(
    base: &mut RuleBase,
    store: &mut Store,
    slot: Slot,
    fact: TermId,
    is_given: bool,
) {
    let &[law] = store.terms.arguments(fact) else { return };
    for key in base.heads().with_guard(law).to_vec() {
        base.set(store, key, None);
    }
    if is_given {
        base.put(store, slot, None);
    }
}

fn drop_guarded(base: &mut RuleBase, store: &mut Store, denied: TermId, level: Level) {
    let covers =
        |store: &Store, guard: TermId| guard == denied || store.terms.subsumes(denied, guard);
    let mut dropped = guarded_by(base, store, denied);
    dropped.retain(|slot| {
        let (tag, name) = (store.terms.tag(denied), term_of(store, slot.rule));
        let guard = store.terms.make(tag, &[name]);
        covers(store, guard)
    });
    for guard in base.heads().meeting(store, denied) {
        if covers(store, guard) {
            let keys = base.heads().with_head(guard).iter().chain(base.heads().with_guard(guard));
            dropped.extend(keys.map(|key| Key {
                rule: Subject::Rule(key.rule),
                place: key.place,
                copy: key.copy,
            }));
        }
    }
    for slot in dropped {
        if base.entry(store, slot).is_some_and(|entry| entry.level < level) {
            base.put(store, slot, None);
        }
    }
}

/// Whether a rule up to `level` may derive an instance of the atom.
fn may_derive(base: &RuleBase, store: &mut Store, (row, atom): Head, level: Level) -> bool {
    let derives = |store: &Store, row, head| {
        base.with_head(store, row, head)
            .iter()
            .any(|&(slot, other)| other <= level && !denies(store, slot.rule))
    };
    derives(store, row, None)
        || atom.is_some_and(|atom| {
            base.heads()
                .meeting(store, atom)
                .into_iter()
                .any(|head| derives(store, None, Some(head)))
                || guarded_by(base, store, atom)
                    .into_iter()
                    .any(|slot| base.entry(store, slot).is_some_and(|it| it.level <= level))
        })
}

/// Whether a fact that denies the atom at this level says no more than the default does.
fn is_idle(base: &RuleBase, store: &mut Store, head: Head, level: Level) -> bool {
    let meets_all = head.1.is_none_or(|atom| {
        let predicate = store.predicate_of(atom);
        let predicate = &store.predicates[predicate];
        store.terms.is_value(atom) || (predicate.kind == Kind::Guard && !predicate.is_split)
    });
    meets_all && !may_derive(base, store, head, level)
}

/// Whether `rule` is such a fact, at a level that is `NOW` for the current step.
pub(super) fn rejects_nothing(
    base: &RuleBase,
    store: &mut Store,
    rule: TermId,
    level: Level,
) -> bool {
    let (atom, is_denial) = store.terms.signed(rule);
    let denies_event = level == NOW && store.terms.quoted(atom, Symbol::ASSERT).is_some();
    base.policy().forgets
        && is_denial
        && !denies_event
        && is_idle(base, store, (store.find(atom), Some(atom)), level)
}
