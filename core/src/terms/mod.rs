//! Terms, atoms and rules, interned so that equal things have equal ids.
//!
//! A rule is a term like any other. Its body is sorted and its variables are numbered in order of
//! occurrence, so rules that differ only in those respects have one id.

mod aggregates;
mod arithmetic;
mod canonical;
mod collect;
mod convert;
mod copies;
mod id;
mod near;
mod order;
mod pattern;
mod soundness;
mod symbols;
mod unify;

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

pub use aggregates::Element;
pub use arithmetic::Fault;
pub use collect::Marks;
pub use convert::Spelling;
pub use copies::{Copier, Packed};
pub use id::{Arguments, Symbol, Tag, TermId};
pub use near::NearMap;
pub use pattern::MOST_MATCHES;
pub use unify::Unifier;

use self::symbols::Symbols;
use crate::numbers::{self, Amount, Decimal};
use crate::syntax::{Functor, Lifetime, Role};

const VARIABLES: u8 = 1;
/// A variable outside every `assert`.
const FREE: u8 = 2;
const OPERATIONS: u8 = 4;
/// A body whose order may change when its variables are replaced.
const AMBIGUOUS: u8 = 8;

/// How many arguments a node holds itself.
const INLINE: usize = 3;

#[derive(Clone)]
struct Node {
    tag: Tag,
    /// With more than `INLINE` arguments, the last is their position in `Terms::long`.
    inline: [TermId; INLINE],
    /// The number of arguments, or `INLINE + 1` for more.
    arity: u8,
    flags: u8,
    size: u32,
    depth: u32,
}

impl Node {
    const fn leaf(tag: Tag, flags: u8) -> Node {
        Node { tag, inline: [TermId::NONE; INLINE], arity: 0, flags, size: 1, depth: 1 }
    }

    #[inline]
    fn arguments<'a>(&'a self, long: &'a [Box<[TermId]>]) -> &'a [TermId] {
        match self.inline.get(..usize::from(self.arity)) {
            Some(arguments) => arguments,
            None => &long[self.inline[INLINE - 1].bits() as usize],
        }
    }
}

/// Stands for the terms that their id holds, whose tag is in the id too.
static CONSTANT: Node = Node::leaf(Tag::False, 0);
static VARIABLE: Node = Node::leaf(Tag::Variable, VARIABLES | FREE);

#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    long: Vec<Box<[TermId]>>,
    table: HashTable<TermId>,
    free: Vec<TermId>,
    symbols: Symbols,
    /// How the user wrote the variables of a rule or an `assert` atom.
    spellings: FxHashMap<TermId, Spelling>,
}

/// Most terms have so few arguments that a call of `memcpy` costs more than the copy.
#[inline]
pub fn copied(arguments: &[TermId]) -> Arguments {
    if arguments.len() > 4 {
        return Arguments::from_slice(arguments);
    }
    let inline =
        std::array::from_fn(|position| arguments.get(position).copied().unwrap_or_default());
    Arguments::from_buf_and_len(inline, arguments.len())
}

fn hash(tag: Tag, arguments: &[TermId]) -> u64 {
    let mut hasher = FxHasher::default();
    match tag {
        Tag::Function(symbol) => symbol.hash(&mut hasher),
        _ => tag.hash(&mut hasher),
    }
    arguments.iter().for_each(|argument| hasher.write_u32(argument.bits()));
    hasher.finish()
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms {
            nodes: vec![Node::leaf(Tag::False, 0)],
            long: Vec::new(),
            table: HashTable::new(),
            free: Vec::new(),
            symbols: Symbols::default(),
            spellings: FxHashMap::default(),
        };
        terms.make(Tag::False, &[]);
        terms
    }
}

impl Terms {
    /// The number of compound terms.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn symbol(&mut self, functor: &Functor) -> Symbol {
        self.symbols.of(functor)
    }

    /// The symbol of a string, or of a name that is no helper's.
    pub fn plain_symbol(&mut self, name: &str) -> Symbol {
        self.symbols.intern(name, false, || Functor::Name(name.into()))
    }

    pub fn reserve_symbols(&mut self, more: usize) {
        self.symbols.reserve(more);
    }

    /// As `plain_symbol` for each, but faster.
    pub fn plain_symbols(&mut self, names: &[&str]) -> Vec<Symbol> {
        self.symbols.intern_all(names)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.get(symbol)
    }

    /// What the symbol means with this many arguments.
    pub fn functor(&self, symbol: Symbol, arity: usize) -> Functor {
        match self.symbols.get(symbol) {
            functor if functor.takes_rule() && arity != 1 => Functor::Name(functor.to_name()),
            functor => functor.clone(),
        }
    }

    /// What the symbol is for, if it is a helper.
    pub fn role(&self, symbol: Symbol) -> Option<Role> {
        self.symbols.get(symbol).role()
    }

    #[inline]
    fn get(&self, term: TermId) -> &Node {
        match term.node() {
            Some(position) => &self.nodes[position],
            None if term.as_variable().is_some() => &VARIABLE,
            None => &CONSTANT,
        }
    }

    #[inline]
    pub fn tag(&self, term: TermId) -> Tag {
        match term.node() {
            Some(position) => self.nodes[position].tag,
            None => term.own_tag(),
        }
    }

    #[inline]
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        self.get(term).arguments(&self.long)
    }

    /// The arguments of `p(…)` or of `-p(…)`.
    #[inline]
    pub fn atom_arguments(&self, atom: TermId) -> &[TermId] {
        match (self.tag(atom), self.arguments(atom)) {
            (Tag::Negated, &[positive]) => self.arguments(positive),
            (_, arguments) => arguments,
        }
    }

    /// The tag and a copy of the arguments, for walks that make terms as they go.
    #[inline]
    pub fn split(&self, term: TermId) -> (Tag, Arguments) {
        (self.tag(term), copied(self.arguments(term)))
    }

    pub fn depth(&self, term: TermId) -> usize {
        self.get(term).depth as usize
    }

    /// The number of symbols in the term, written out.
    pub fn size(&self, term: TermId) -> usize {
        self.get(term).size as usize
    }

    pub fn has_variables(&self, term: TermId) -> bool {
        self.get(term).flags & VARIABLES != 0
    }

    /// Whether the term has a variable that no `assert` inside it quotes.
    pub fn has_free_variables(&self, term: TermId) -> bool {
        self.get(term).flags & FREE != 0
    }

    pub fn has_operations(&self, term: TermId) -> bool {
        self.get(term).flags & OPERATIONS != 0
    }

    /// Whether the term stands for itself alone.
    pub fn is_value(&self, term: TermId) -> bool {
        self.get(term).flags & (VARIABLES | OPERATIONS) == 0
    }

    /// Whether the term, as a pattern, may match one value in several ways.
    pub fn is_ambiguous(&self, term: TermId) -> bool {
        self.get(term).flags & AMBIGUOUS != 0
    }

    #[inline]
    fn find_hashed(&self, hash: u64, tag: Tag, arguments: &[TermId]) -> Option<TermId> {
        let same = |term: &TermId| {
            let node = &self.nodes[term.node().unwrap_or_default()];
            let own = node.arguments(&self.long);
            own.len() == arguments.len()
                && own.iter().zip(arguments).all(|(a, b)| a == b)
                && node.tag == tag
        };
        self.table.find(hash, same).copied()
    }

    /// The term exactly as given: nothing is evaluated or sorted.
    pub fn make(&mut self, tag: Tag, arguments: &[TermId]) -> TermId {
        if let Some(term) = TermId::leaf(tag, arguments) {
            return term;
        }
        let hashed = hash(tag, arguments);
        if let Some(term) = self.find_hashed(hashed, tag, arguments) {
            return term;
        }
        let node = self.describe(tag, arguments);
        let term = self.free.pop().unwrap_or(TermId::of_node(self.nodes.len()));
        match term.node().and_then(|position| self.nodes.get_mut(position)) {
            Some(place) => *place = node,
            None => self.nodes.push(node),
        }
        let (nodes, long) = (&self.nodes, &self.long);
        self.table.insert_unique(hashed, term, |other| {
            let node = &nodes[other.node().unwrap_or_default()];
            hash(node.tag, node.arguments(long))
        });
        term
    }

    fn describe(&mut self, tag: Tag, arguments: &[TermId]) -> Node {
        let mut node = Node::leaf(tag, if tag.is_operation() { OPERATIONS } else { 0 });
        node.arity = arguments.len().min(INLINE + 1) as u8;
        node.inline = std::array::from_fn(|at| arguments.get(at).copied().unwrap_or_default());
        if arguments.len() > INLINE {
            node.inline[INLINE - 1] = TermId::from_bits(self.long.len() as u32);
            self.long.push(arguments.into());
        }
        for &argument in arguments {
            let inner = self.get(argument);
            node.size = node.size.saturating_add(inner.size);
            node.depth = node.depth.max(inner.depth + 1);
            node.flags |= inner.flags;
        }
        if tag == Tag::Function(Symbol::ASSERT) && arguments.len() == 1 {
            node.flags &= !FREE;
        }
        if tag.has_body() && node.flags & VARIABLES != 0 && self.may_reorder(&arguments[1..]) {
            node.flags |= AMBIGUOUS;
        }
        node
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> TermId {
        if (-(1 << 30)..1 << 30).contains(&value) {
            return TermId::small(value as i32);
        }
        let parts = [value >> 44, (value >> 22) & 0x3f_ffff, value & 0x3f_ffff];
        self.make(Tag::Integer, &parts.map(|part| TermId::small(part as i32)))
    }

    pub fn as_integer(&self, term: TermId) -> Option<i64> {
        if let Some(small) = term.as_small() {
            return Some(small.into());
        }
        let node = self.get(term);
        let parts = node.inline.iter().filter_map(|part| part.as_small());
        (node.tag == Tag::Integer).then(|| parts.fold(0, |high, low| high << 22 | i64::from(low)))
    }

    /// For a decimal of at most 28 digits.
    #[inline]
    pub fn number(&mut self, number: Decimal) -> TermId {
        let is_normal = i32::try_from(number.mantissa()).is_ok_and(|it| it % 10 != 0);
        match TermId::short_decimal(number.mantissa(), number.scale()).filter(|_| is_normal) {
            Some(short) => short,
            None => self.any_number(number.normalize()),
        }
    }

    fn any_number(&mut self, number: Decimal) -> TermId {
        if let Some(short) = TermId::short_decimal(number.mantissa(), number.scale()) {
            return short;
        } else if let Some(whole) = numbers::whole(number) {
            return self.integer(whole);
        }
        let (mut rest, mut parts) = (number.mantissa(), Arguments::new());
        while !(-(1 << 30)..1 << 30).contains(&rest) {
            parts.push(TermId::small((rest & 0x3fff_ffff) as i32));
            rest >>= 30;
        }
        parts.push(TermId::small(rest as i32));
        self.make(Tag::Decimal(number.scale() as u8), &parts)
    }

    pub fn as_number(&self, term: TermId) -> Option<Decimal> {
        if let Some((mantissa, scale)) = term.as_short_decimal() {
            return Some(Decimal::new(mantissa.into(), scale));
        }
        let Tag::Decimal(scale) = self.tag(term) else {
            return self.as_integer(term).map(Decimal::from);
        };
        let mantissa = soundness::mantissa(self.arguments(term));
        Some(Decimal::from_i128_with_scale(mantissa, scale.into()))
    }

    #[inline]
    pub fn as_amount(&self, term: TermId) -> Option<Amount> {
        self.as_integer(term).map(Amount::from).or_else(|| self.as_number(term).map(Amount::from))
    }

    /// `None` if it overflows. Without `has_decimals` it must fit into 64 bits.
    pub fn amount(&mut self, amount: Amount, has_decimals: bool) -> Option<TermId> {
        match amount.integer() {
            Some(whole) => Some(self.integer(whole)),
            None => amount.decimal().filter(|_| has_decimals).map(|number| self.number(number)),
        }
    }

    pub fn string(&mut self, text: &str) -> TermId {
        let symbol = self.plain_symbol(text);
        self.make(Tag::String(symbol), &[])
    }

    /// The text of a string or a symbol.
    pub fn as_text(&self, term: TermId) -> Option<&str> {
        match (self.tag(term), self.arguments(term)) {
            (Tag::String(symbol) | Tag::Function(symbol), []) => Some(self.name(symbol)),
            _ => None,
        }
    }

    /// Whether the term is a function or a strongly negated one.
    pub fn is_atom(&self, term: TermId) -> bool {
        match self.tag(term) {
            Tag::Function(symbol) => symbol != Symbol::TUPLE,
            Tag::Negated => self.is_atom(self.arguments(term)[0]),
            Tag::Internal(_) => true,
            _ => false,
        }
    }

    /// `R` and the guard's lifetime, if the atom is `event(R)` or `rule(R)`.
    pub fn as_guard(&self, atom: TermId) -> Option<(TermId, Lifetime)> {
        let named = |lifetime| Some((self.quoted(atom, Symbol::guard(lifetime))?, lifetime));
        named(Lifetime::OneStep).or_else(|| named(Lifetime::UntilRetracted))
    }

    /// What the atom is for, if it is a helper.
    pub fn role_of(&self, atom: TermId) -> Option<Role> {
        if let Tag::Function(symbol) = self.tag(atom) { self.role(symbol) } else { None }
    }

    /// `R`, if the atom is `symbol(R)`.
    pub fn quoted(&self, atom: TermId, symbol: Symbol) -> Option<TermId> {
        let node = self.get(atom);
        (node.tag == Tag::Function(symbol) && node.arity == 1).then_some(node.inline[0])
    }

    /// The atom of a head or literal, and whether it stands under `not`.
    pub fn signed(&self, literal: TermId) -> (TermId, bool) {
        let node = self.get(literal);
        if node.tag == Tag::Not { (node.inline[0], true) } else { (literal, false) }
    }

    /// The atom in the head of a rule, and whether it stands under `not`.
    pub fn head(&self, rule: TermId) -> (TermId, bool) {
        let node = self.get(rule);
        self.signed(if node.tag == Tag::Rule { node.inline[0] } else { rule })
    }

    pub fn body(&self, rule: TermId) -> &[TermId] {
        let node = self.get(rule);
        if node.tag == Tag::Rule { &node.arguments(&self.long)[1..] } else { &[] }
    }

    /// `-a` for `a`, and `a` for `-a`.
    pub fn complement(&mut self, atom: TermId) -> TermId {
        match self.tag(atom) {
            Tag::Negated => self.arguments(atom)[0],
            _ => self.make(Tag::Negated, &[atom]),
        }
    }

    /// Calls `visit` on each occurrence of a variable, left to right.
    pub fn each_variable(&self, term: TermId, visit: &mut impl FnMut(usize)) {
        if let Some(variable) = term.as_variable() {
            visit(variable);
        } else if self.has_variables(term) {
            for &argument in self.arguments(term) {
                self.each_variable(argument, visit);
            }
        }
    }

    /// The distinct variables of a term, in order of occurrence.
    pub fn variables(&self, term: TermId) -> Vec<usize> {
        let mut found = Vec::new();
        self.each_variable(term, &mut |variable| {
            if !found.contains(&variable) {
                found.push(variable);
            }
        });
        found
    }

    /// One more than the highest variable.
    pub fn variable_count(&self, term: TermId) -> usize {
        let mut count = 0;
        self.each_variable(term, &mut |variable| count = count.max(variable + 1));
        count
    }
}
