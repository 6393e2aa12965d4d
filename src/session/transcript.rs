//! A session as source text, so that running the files and this text reaches the same state.

use crate::journal::Header;
use crate::program::Program;

/// Directives that do what the program's options do, and `padding` empty sections.
pub(super) fn directives(program: &Program, padding: usize) -> String {
    let options = &program.options;
    let overrides = |directive| program.input.texts().any(|text| text.contains(directive));
    let mut text = String::new();
    if let Some(semantics) = options.semantics
        && (semantics != Default::default() || overrides("#semantics"))
    {
        text += &format!("#semantics {semantics}.\n");
    }
    if let Some(evolution) = options.evolution
        && (evolution != Default::default() || overrides("#evolution"))
    {
        text += &format!("#evolution {evolution}.\n");
    }
    if options.minimal {
        text += "#minimal.\n";
    }
    for (name, value) in &options.constants {
        text += &format!("#const {name} = {value}.\n");
    }
    let unwritten = padding + usize::from(program.translator.has_only_data());
    text += &program.translator.step_text("").repeat(unwritten);
    if let (Some(last), Some(_)) = (options.steps, program.translator.steps()) {
        text += &format!("#steps {last}.\n");
    }
    text
}

/// The section for a step that led to `state`.
pub(super) fn step(program: &Program, state: u32, text: &str) -> String {
    let mut section = program.translator.step_text(text);
    if program.translator.steps().is_some() {
        // The program's own `#steps` would cut this step off.
        section += &format!("#steps {state}.\n");
    }
    section
}

pub(super) fn journal_header(program: &Program, padding: usize) -> Header {
    let mut checksum = crc32fast::Hasher::new();
    program.input.texts().for_each(|text| checksum.update(text.as_bytes()));
    let (language, size) = (program.language().name(), program.input.size());
    let engine = program.engine_options();
    let mut options = format!("--semantics {} --evolution {}", engine.semantics, engine.evolution);
    if engine.minimal {
        options += " --minimal";
    }
    if let Some(steps) = program.steps() {
        options += &format!(" --steps {steps}");
    }
    for (name, value) in &program.options.constants {
        options += &format!(" -c {name}={}", value.escape_debug());
    }
    Header {
        program: format!("{language}, {size} bytes, crc32 {:08x}", checksum.finalize()),
        options,
        directives: directives(program, padding),
    }
}
