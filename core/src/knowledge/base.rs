//! Where the rules are stored: ground facts with their rows, all others by their terms.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::dirt::Dirt;
use super::heads::{Heads, Mentions};
use super::idioms::{Idiom, expiry};
use super::keys::{Change, Key, Slot, Subject, facts_of, key_of, term_of};
use super::patterns::Patterns;
use crate::options::Options;
use crate::store::{
    AtomId, Entry, Kind, LONG_LIST, Level, NOW, PerPredicate, Place, PredicateId, Runs, Store,
};
use crate::syntax::Lifetime;
use crate::terms::{Marks, NearMap, Symbol, Tag, TermId};

/// What the options let the knowledge base leave out.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    pub forgets: bool,
    /// Under `answer-sets`, a rule for `a` counts again once the fact that rejected it is rejected.
    pub rejection_lasts: bool,
    /// Guards are only ever given by facts, and a denied one takes its rule with it.
    pub drops_guarded: bool,
    /// Whether `Place::Due` and `Place::Guarded` may be used.
    pub abbreviates: bool,
    /// Whether models list `assert` atoms or guards.
    pub shows_quotes: bool,
    pub keeps_copies: bool,
    pub keeps_rows: bool,
}

#[derive(Clone, Default)]
pub struct RuleBase {
    policy: Policy,
    rules: NearMap<Key, Entry>,
    heads: Heads<Key>,
    mentions: Mentions,
    /// The rules of the program that assert something under a condition.
    laws: FxHashSet<Key>,
    /// The markers of the `Place::Guarded` rules that are no rows.
    markers: Patterns,
    /// The predicates whose facts are kept as terms, because they are on demand.
    without_rows: PerPredicate<bool>,
    /// How many facts with rows derive a predicate's atoms, and how many deny them.
    fact_counts: PerPredicate<[u32; 2]>,
    expiry: Option<TermId>,
    /// How many asserted rules are at the level `NOW`.
    renewed: usize,
    /// The rules of the event. This list and the next three may name rules that have gone.
    event: Vec<Slot>,
    /// The further facts that a large event asserts for good.
    due_rows: Runs,
    /// The guarded rules that end with this step, unless it asserts them again.
    expiring: Vec<Slot>,
    /// The abbreviations that some rule may be able to see through.
    unchecked: Vec<Slot>,
    /// What each change replaced, while someone may want to go back.
    log: Option<Vec<Change>>,
    dirt: Dirt,
}

impl RuleBase {
    pub fn new(options: &Options) -> RuleBase {
        let forgets = !options.minimal && !options.keep_history;
        let shows_quotes = match &options.show {
            Some(shown) => shown.iter().any(|predicate| predicate.name.takes_rule()),
            None => !options.hide_translation,
        };
        let mut base = RuleBase::default();
        base.mentions.is_collective = !options.follows_models();
        base.policy = Policy {
            forgets,
            rejection_lasts: options.semantics.rejection_lasts(),
            drops_guarded: forgets && options.drop_guarded,
            abbreviates: forgets && !options.record,
            shows_quotes,
            keeps_copies: options.minimal,
            keeps_rows: !options.minimal,
        };
        base.expiry = options.keep_going.then_some(TermId::NONE);
        base
    }

    pub(super) fn policy(&self) -> Policy {
        self.policy
    }

    pub(super) fn heads(&self) -> &Heads<Key> {
        &self.heads
    }

    pub(super) fn mentions(&self) -> &Mentions {
        &self.mentions
    }

    pub(super) fn markers(&self) -> &Patterns {
        &self.markers
    }

    /// How many rules derive the atoms of exactly this predicate, or deny them.
    pub(super) fn count(&self, predicate: PredicateId, denies: bool) -> u32 {
        self.heads.count(predicate, denies) + self.fact_counts[predicate][usize::from(denies)]
    }

    /// Whether a rule with this lifetime may be held without its guard. Events must be sure to
    /// expire, which they are not at a step without a model.
    pub(super) fn can_guard(&self, lifetime: Lifetime) -> bool {
        let expires = self.expiry.is_some_and(|rule| rule != TermId::NONE);
        self.policy.abbreviates
            && self.policy.drops_guarded
            && !self.policy.shows_quotes
            && (expires || lifetime == Lifetime::UntilRetracted)
    }

    pub fn len(&self, store: &Store) -> usize {
        self.rules.len() + store.facts.len()
    }

    pub fn dirt(&mut self) -> &mut Dirt {
        &mut self.dirt
    }

    pub fn is_dirty(&self) -> bool {
        !self.dirt.is_empty() || !self.unchecked.is_empty()
    }

    #[inline]
    pub fn has_rows(&self, store: &Store, table: PredicateId) -> bool {
        self.policy.keeps_rows
            && store.predicates[table].kind != Kind::Guard
            && !self.without_rows[table]
    }

    /// The table, the atom and the sign of a fact that is kept with its row.
    #[inline]
    fn as_row(&self, store: &mut Store, rule: TermId) -> Option<(PredicateId, TermId, bool)> {
        let terms = &store.terms;
        let (atom, denies) = terms.signed(rule);
        let is_closed = terms.is_value(rule)
            || (terms.quoted(rule, Symbol::ASSERT).is_some() && !terms.has_operations(rule));
        if !is_closed || !terms.is_atom(atom) {
            return None;
        }
        let table = store.predicates.table_of(terms, atom);
        self.has_rows(store, table).then_some((table, atom, denies))
    }

    /// How the rule is stored. A row is made for it, so something must then be set.
    #[inline]
    pub fn subject(&self, store: &mut Store, rule: TermId) -> Subject {
        let Some((table, atom, denies)) = self.as_row(store, rule) else {
            return Subject::Rule(rule);
        };
        let arguments = crate::terms::copied(store.terms.atom_arguments(atom));
        Subject::Fact(store.row(table, &arguments), denies)
    }

    /// `None` for a fact without a row, which is nowhere.
    #[inline]
    pub(super) fn find(&self, store: &mut Store, key: Key) -> Option<Slot> {
        Some(key.with(match self.as_row(store, key.rule) {
            Some((table, atom, denies)) => {
                Subject::Fact(store.atoms.find(table, store.terms.atom_arguments(atom))?, denies)
            }
            None => Subject::Rule(key.rule),
        }))
    }

    pub fn get(&self, store: &mut Store, key: Key) -> Option<Entry> {
        self.find(store, key).and_then(|slot| self.entry(store, slot))
    }

    /// For a rule that is no row.
    pub fn get_rule(&self, key: Key) -> Option<Entry> {
        self.rules.get(&key).copied()
    }

    #[inline]
    pub(super) fn entry(&self, store: &Store, slot: Slot) -> Option<Entry> {
        match slot.rule {
            Subject::Fact(atom, denies) => store.facts.get(atom, denies, slot.place),
            Subject::Rule(rule) => self.get_rule(slot.with(rule)),
        }
    }

    fn slots(&self, store: &Store) -> Vec<(Slot, Entry)> {
        let facts = store.atoms.all().flat_map(|atom| facts_of(store, atom));
        self.rules
            .iter()
            .map(|(key, &entry)| (key.with(Subject::Rule(key.rule)), entry))
            .chain(facts)
            .collect()
    }

    /// The rules that are no rows, in no particular order.
    pub fn terms(&self) -> impl Iterator<Item = (Key, Entry)> {
        self.rules.iter().map(|(&key, &entry)| (key, entry))
    }

    /// The rules of the program that assert something under a condition, in no particular order.
    pub fn laws(&self) -> impl Iterator<Item = (Key, Entry)> {
        self.laws.iter().map(|key| (*key, self.rules[key]))
    }

    /// The rules that are no rows and have a head that may be this ground atom, in no order.
    pub fn meeting(&self, store: &mut Store, atom: TermId) -> Vec<(Key, Entry)> {
        let heads = self.heads.meeting(store, atom);
        let keys: FxHashSet<_> =
            heads.into_iter().flat_map(|it| self.heads.with_head(it)).collect();
        keys.into_iter().map(|key| (*key, self.rules[key])).collect()
    }

    /// In no particular order.
    pub fn all(&self, store: &mut Store) -> Vec<(Key, Entry)> {
        self.slots(store).into_iter().map(|(slot, entry)| (key_of(store, slot), entry)).collect()
    }

    /// The rules in force with exactly this head, under `not` or not.
    pub(super) fn with_head(
        &self,
        store: &Store,
        row: Option<AtomId>,
        head: Option<TermId>,
    ) -> SmallVec<[(Slot, Level); 4]> {
        let mut found = SmallVec::new();
        for (slot, entry) in row.into_iter().flat_map(|atom| facts_of(store, atom)) {
            found.extend(slot.place.is_in_force().then_some((slot, entry.level)));
        }
        for key in head.map_or(&[][..], |head| self.heads.with_head(head)) {
            found.push((key.with(Subject::Rule(key.rule)), self.rules[key].level));
        }
        found
    }

    pub fn set(&mut self, store: &mut Store, key: Key, entry: Option<Entry>) {
        if let Some(slot) = self.slot_for(store, key, entry) {
            self.put(store, slot, entry);
        }
    }

    fn slot_for(&self, store: &mut Store, key: Key, entry: Option<Entry>) -> Option<Slot> {
        if entry.is_some() {
            Some(key.with(self.subject(store, key.rule)))
        } else {
            self.find(store, key)
        }
    }

    /// Of two equal rules, the first keeps its origin.
    #[inline]
    pub fn add(&mut self, store: &mut Store, slot: Slot, entry: Entry) {
        if self.entry(store, slot).is_none() {
            self.put(store, slot, Some(entry));
        }
    }

    /// Returns the entry that was there.
    #[inline]
    pub(super) fn put(
        &mut self,
        store: &mut Store,
        slot: Slot,
        entry: Option<Entry>,
    ) -> Option<Entry> {
        let old = self.replace(store, slot, entry);
        if let Some(log) = self.log.as_mut().filter(|_| old != entry) {
            log.push((key_of(store, slot), old));
        }
        old
    }

    /// Does what two `put`s would, if the row has nothing but its assertion and there is no log.
    #[inline]
    pub(super) fn enact(&mut self, store: &mut Store, atom: AtomId, level: Level) -> bool {
        let is_done = self.log.is_none() && store.facts.enact(atom, level);
        if is_done {
            self.dirt.add_atom(atom);
            self.fact_counts[store.predicate(atom)][0] += 1;
        }
        is_done
    }

    fn replace(&mut self, store: &mut Store, slot: Slot, entry: Option<Entry>) -> Option<Entry> {
        let old = match slot.rule {
            Subject::Fact(atom, denies) => {
                self.replace_fact(store, atom, denies, slot.place, entry)
            }
            Subject::Rule(rule) => self.replace_rule(store, slot.with(rule), entry),
        };
        let is_now = |entry: Option<Entry>| entry.is_some_and(|entry| entry.level == NOW);
        if is_now(old) != is_now(entry) && slot.place != Place::Event {
            self.renewed = if is_now(entry) { self.renewed + 1 } else { self.renewed - 1 };
            self.note_renewal(store, slot);
        }
        let Some(entry) = entry else { return old };
        match slot.place {
            Place::Event | Place::Due(_) if old.is_none() => match (slot.place, slot.rule) {
                (Place::Due(None), Subject::Fact(atom, false)) if self.event.len() >= LONG_LIST => {
                    self.due_rows.push(atom)
                }
                _ => self.event.push(slot),
            },
            Place::Guarded(Lifetime::OneStep) if entry.level != NOW => self.expiring.push(slot),
            _ => {}
        }
        if matches!(slot.place, Place::Guarded(_) | Place::Due(_))
            && (!self.mentions.is_empty() || !self.policy.abbreviates)
        {
            self.unchecked.push(slot);
        }
        old
    }

    #[cold]
    fn note_renewal(&mut self, store: &mut Store, slot: Slot) {
        let rule = key_of(store, slot).rule;
        let halves = match slot.place {
            Place::Guarded(lifetime) => &[Idiom::Guarded(lifetime), Idiom::Marker(lifetime)][..],
            _ => &[Idiom::Plain],
        };
        self.dirt.renewals.extend(halves.iter().map(|half| half.apply(&mut store.terms, rule)));
    }

    #[inline]
    fn replace_fact(
        &mut self,
        store: &mut Store,
        atom: AtomId,
        denies: bool,
        place: Place,
        entry: Option<Entry>,
    ) -> Option<Entry> {
        let old = store.facts.replace(atom, denies, place, entry);
        if place.is_in_force() || entry.is_none() {
            self.dirt.add_atom(atom);
        }
        if place.is_in_force() && old.is_some() != entry.is_some() {
            let count = &mut self.fact_counts[store.predicate(atom)][usize::from(denies)];
            *count = if entry.is_some() { *count + 1 } else { *count - 1 };
            if denies && store.kind(atom) == Kind::Assert {
                let rule = term_of(store, Subject::Fact(atom, denies));
                self.mentions.file(store, rule, entry.is_some());
            }
        }
        old
    }

    #[inline(never)]
    fn replace_rule(&mut self, store: &mut Store, key: Key, entry: Option<Entry>) -> Option<Entry> {
        let old = match entry {
            Some(entry) => self.rules.insert(key, entry),
            None => self.rules.remove(&key),
        };
        if !key.place.is_in_force() || old == entry {
            return old;
        }
        self.dirt.rules.push(key);
        if old.is_some() != entry.is_some() {
            self.file(store, key, entry.is_some());
        }
        old
    }

    fn file(&mut self, store: &mut Store, key: Key, enters: bool) {
        let is_guarded = self.policy.drops_guarded && key.place != Place::Event;
        self.heads.file(store, key, key.rule, is_guarded, enters);
        self.mentions.file(store, key.rule, enters);
        if let Place::Guarded(lifetime) = key.place {
            let marker = store.terms.make(Tag::Function(Symbol::guard(lifetime)), &[key.rule]);
            if enters {
                _ = self.markers.insert(store, marker)
            } else {
                self.markers.remove(store, marker)
            }
        }
        let asserts = store.terms.quoted(store.terms.head(key.rule).0, Symbol::ASSERT).is_some();
        if asserts && key.place != Place::Event && store.terms.tag(key.rule) == Tag::Rule {
            _ = if enters { self.laws.insert(key) } else { self.laws.remove(&key) };
        }
        if asserts
            && key.place == Place::Program
            && self.expiry != Some(TermId::NONE)
            && key.rule == expiry(&mut store.terms)
        {
            self.expiry = enters.then_some(key.rule);
        }
    }

    pub(super) fn swap_event(&mut self, list: &mut Vec<Slot>) {
        std::mem::swap(&mut self.event, list);
    }

    #[inline]
    pub(super) fn take_due_rows(&mut self) -> Option<Runs> {
        (!self.due_rows.is_empty()).then(|| std::mem::take(&mut self.due_rows))
    }

    /// What the event asserts, and some that it no longer does.
    fn assertions(&self) -> impl Iterator<Item = Slot> {
        let rows = self.due_rows.iter();
        let rows = rows.map(|atom| Key::new(Subject::Fact(atom, false), Place::Due(None)));
        self.event.iter().copied().filter(|slot| !slot.place.is_in_force()).chain(rows)
    }

    pub(super) fn swap_expiring(&mut self, list: &mut Vec<Slot>) {
        std::mem::swap(&mut self.expiring, list);
    }

    /// Has the end of this step look at a rule of the program again.
    pub(super) fn review_later(&mut self, slot: Slot) {
        self.event.push(slot);
    }

    /// The abbreviations that have to be checked against the mentions, and the guards to check
    /// against the abbreviations.
    pub(super) fn take_unchecked(&mut self) -> (Vec<Slot>, Vec<TermId>) {
        if std::mem::take(&mut self.mentions.has_new) {
            let mut unchecked = std::mem::take(&mut self.unchecked);
            unchecked.extend(self.assertions());
            self.unchecked = unchecked;
        }
        (std::mem::take(&mut self.unchecked), std::mem::take(&mut self.mentions.new_guards))
    }

    pub(super) fn has_unchecked(&self) -> bool {
        self.mentions.has_new || !self.unchecked.is_empty()
    }

    /// The assertions of the event that have no atom.
    pub(super) fn due(&self, store: &Store) -> Vec<Slot> {
        self.assertions().filter(|&slot| self.entry(store, slot).is_some()).collect()
    }

    /// Whether a listing of the state would miss one of them.
    #[inline]
    pub fn has_unlisted(&self, store: &Store) -> bool {
        self.policy.shows_quotes && !self.due(store).is_empty()
    }

    #[inline]
    pub(super) fn has_renewed(&self) -> bool {
        self.renewed > 0
    }

    pub fn forgets(&self) -> bool {
        self.policy.forgets
    }

    /// The facts of a predicate that derive their atom, wherever they are kept.
    pub fn facts(&self, store: &mut Store, table: PredicateId) -> Vec<TermId> {
        let rows = store
            .atoms
            .of(table)
            .filter(|&atom| store.facts.in_force(atom).any(|fact| !fact.denies));
        let mut facts: Vec<_> =
            rows.collect::<Vec<_>>().into_iter().map(|atom| store.term(atom)).collect();
        let rules = self.rules.keys().filter(|key| key.place.is_in_force()).map(|key| key.rule);
        facts.extend(
            rules.filter(|&rule| store.predicates.find_table(&store.terms, rule) == Some(table)),
        );
        facts
    }

    /// From now on every assertion and guard is written out, so that it has an atom to ask about.
    pub fn stop_abbreviating(&mut self, store: &Store) {
        if std::mem::take(&mut self.policy.abbreviates) {
            let slots = self.slots(store).into_iter().map(|(slot, _)| slot);
            self.unchecked
                .extend(slots.filter(|it| matches!(it.place, Place::Guarded(_) | Place::Due(_))));
        }
    }

    /// Keeps the predicate's facts as terms from now on, so that they can wait to be asked for.
    pub fn drop_rows(&mut self, store: &mut Store, table: PredicateId) {
        if !self.has_rows(store, table) {
            return;
        }
        let facts: Vec<_> = store.atoms.of(table).flat_map(|atom| facts_of(store, atom)).collect();
        self.without_rows[table] = true;
        for (slot, entry) in facts {
            let key = key_of(store, slot);
            self.replace(store, slot, None);
            self.replace(store, key.with(Subject::Rule(key.rule)), Some(entry));
        }
    }

    /// For an evaluator that has to see every fact as a rule.
    pub fn without_rows() -> RuleBase {
        RuleBase::default()
    }

    /// Starts or stops the log. Stopping forgets it.
    pub fn keep_log(&mut self, keeps: bool) {
        if keeps { _ = self.log.get_or_insert_default() } else { self.log = None }
    }

    pub fn forget_log(&mut self) {
        self.log.iter_mut().for_each(Vec::clear);
    }

    /// What the changes since the log was started or forgotten have replaced.
    pub fn log(&self) -> &[Change] {
        self.log.as_deref().unwrap_or_default()
    }

    /// Goes back to when the log had this length.
    pub fn rewind(&mut self, store: &mut Store, position: usize) {
        while let Some((key, entry)) =
            self.log.as_mut().filter(|log| log.len() > position).and_then(Vec::pop)
        {
            if let Some(slot) = self.slot_for(store, key, entry) {
                self.replace(store, slot, entry);
            }
        }
    }

    /// Going through many branches unevaluated lists the same rules over and over.
    pub fn drop_repeats(&mut self) {
        fn distinct<T: Ord>(list: &mut Vec<T>) -> usize {
            list.sort_unstable();
            list.dedup();
            list.len()
        }
        let (dirt, lists) =
            (&mut self.dirt, [&mut self.event, &mut self.expiring, &mut self.unchecked]);
        let length =
            dirt.rules.len() + dirt.renewals.len() + lists.iter().map(|it| it.len()).sum::<usize>();
        if length > (1 << 12) + 4 * dirt.distinct {
            dirt.distinct = distinct(&mut dirt.rules)
                + distinct(&mut dirt.renewals)
                + lists.map(distinct).iter().sum::<usize>();
        }
    }

    /// Moves every rule from `old` to `new`, which has the same terms and other predicates.
    pub fn move_to(&mut self, rules: Vec<(Key, Entry)>, new: &mut Store) {
        let old = std::mem::take(self);
        (self.policy, self.log) = (old.policy, old.log);
        self.expiry = old.expiry.filter(|&rule| rule == TermId::NONE);
        self.mentions.is_collective = old.mentions.is_collective;
        for (key, entry) in rules {
            let slot = key.with(self.subject(new, key.rule));
            self.replace(new, slot, Some(entry));
        }
    }

    pub fn mark(&self, marks: &mut Marks) {
        marks.keep_all(self.rules.keys().chain(&self.dirt.rules).map(|key| key.rule));
        marks.keep_all(self.log().iter().map(|(key, _)| key.rule));
        marks.keep_all(self.dirt.renewals.iter().copied());
        self.heads.mark(marks);
        self.mentions.mark(marks);
        self.markers.mark(marks);
    }
}
