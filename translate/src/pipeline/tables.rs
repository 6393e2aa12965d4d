//! Lowers the rows of an imported table, and for a large one does so while the engine takes them in.

use std::sync::mpsc::{channel, sync_channel};
use std::thread::{Builder, scope};

use evolp_core::syntax::Constant;

use super::{BATCH, Receiver, Trees};
use crate::imports::Imported;
use crate::section::{Section, Sharing};
use crate::shapes::Shaped;
use crate::text::Text;

/// Takes a batch of rows, and leaves an empty one.
type Outlet<'a> = &'a mut dyn FnMut(&mut Section);

/// Adds a table's rows to the section. No fact contradicts another command, so they stay rows even
/// where the rest is read in full.
pub(super) fn import<F: Shaped>(
    front: &mut F,
    imported: &Imported,
    text: &Text,
    (section, trees): (&mut Section, &mut Trees<F::Statement>),
    early: &mut Option<Receiver>,
) {
    let has_shape = text.settings.sharing != Sharing::Never;
    let mut lower =
        |outlet: Option<Outlet>| lower_rows(front, (imported, has_shape), (section, trees), outlet);
    let Some(receive) = early else { return lower(None) };
    if imported.table.rows <= BATCH || !lower_ahead(&mut lower, receive) {
        lower(Some(&mut |batch| batch.hand_over(receive)));
    }
}

/// False if there is no second thread to be had, and nothing was done.
fn lower_ahead(lower: &mut (impl FnMut(Option<Outlet>) + Send), receive: Receiver) -> bool {
    let ((send, full), (give_back, empty)) = (sync_channel(1), channel());
    scope(|scope| {
        let thread = Builder::new().spawn_scoped(scope, move || {
            lower(Some(&mut |batch| {
                _ = send.send(std::mem::replace(batch, empty.try_recv().unwrap_or_default()));
            }))
        });
        for mut batch in full {
            Section::hand_over(&mut batch, receive);
            _ = give_back.send(batch);
        }
        thread.is_ok()
    })
}

fn lower_rows<F: Shaped>(
    front: &mut F,
    (imported, has_shape): (&Imported, bool),
    (section, trees): (&mut Section, &mut Trees<F::Statement>),
    mut outlet: Option<Outlet>,
) {
    let shape = imported.shape::<F>().filter(|_| has_shape);
    let (mut rows, mut batch) = (imported.table.rows(imported.text), Section::default());
    // By this batch, most values that repeat have been seen, so it is like those to come.
    let (mut batches, typical) = (0, imported.table.rows / BATCH / 16);
    let mut lower = |row: &[Constant], span| match (
        shape.as_ref().and_then(|it| front.lower_row(it, row, section.state)),
        &mut outlet,
    ) {
        (None, _) => {
            trees.statements.push(imported.statement::<F>(row, span));
            trees.in_preamble += usize::from(imported.is_in_preamble());
        }
        (Some(lowered), Some(outlet)) if !(section.advances && lowered.is_event()) => {
            lowered.add_row(row, span, &mut batch);
            if batch.program.len() + batch.update.len() + batch.event.len() == BATCH {
                batches += 1;
                if batches == typical {
                    batch.expect(imported.table.rows - batches * BATCH);
                }
                outlet(&mut batch);
            }
        }
        (Some(lowered), _) => lowered.add_row(row, span, section),
    };
    while rows.read(&mut lower).is_some() {}
    outlet.iter_mut().for_each(|outlet| outlet(&mut batch));
}
