//! The states of one depth whose steps are still to be tried, in the order of their numbers.

use std::ops::Range;
use std::sync::Arc;

use super::steps::Context;

#[derive(Default)]
pub(super) struct Frontier {
    pub states: Vec<Pending>,
    contents: Vec<u8>,
    /// Neighbours mostly have the same, and to count a reference for each is slow.
    contexts: Vec<Arc<Context>>,
}

pub(super) struct Pending {
    pub number: u32,
    context: u32,
    contents: Range<usize>,
}

impl Frontier {
    #[inline]
    pub fn push(&mut self, number: u32, contents: &[u8], context: &Arc<Context>) {
        if !self.contexts.last().is_some_and(|last| Arc::ptr_eq(last, context)) {
            self.contexts.push(context.clone());
        }
        self.contents.extend_from_slice(contents);
        let contents = self.contents.len() - contents.len()..self.contents.len();
        self.states.push(Pending { number, context: self.contexts.len() as u32 - 1, contents });
    }

    pub fn emptied(mut self) -> Frontier {
        self.states.clear();
        self.contents.clear();
        self.contexts.clear();
        self
    }

    pub fn contents(&self, state: &Pending) -> &[u8] {
        &self.contents[state.contents.clone()]
    }

    pub fn context(&self, state: &Pending) -> &Arc<Context> {
        &self.contexts[state.context as usize]
    }

    pub fn bytes(&self) -> usize {
        self.contents.len()
    }
}
