//! The store, with each cell's type, its names, whether anything still reaches it, and what last changed.

use rustc_hash::FxHashMap;

use super::changes::{self, Changes};
use crate::base::{Limit, limits};
use crate::engine::{Typer, reachable};
use crate::grammar::{Coverage, Doc, Gloss, MarkTree, Marks, Printer, Role, Style};
use crate::language::{Configuration, Language};
use crate::term::{Key, SortId, Symbol, Term};

/// A store, and what is known of it from outside.
#[derive(Clone)]
pub struct Memory {
    pub configuration: Configuration,
    /// The session's bindings, which keep cells within reach.
    pub bindings: Vec<(Symbol, Term)>,
    /// Every binding that the session has made, with those that later ones of the same name have hidden.
    pub past_bindings: Vec<(Symbol, Term)>,
    /// The step that last changed the store, and the store before and after it.
    pub last_change: Option<(u64, Term, Term)>,
}

impl Memory {
    pub fn of(configuration: &Configuration) -> Memory {
        Memory {
            configuration: configuration.clone(),
            bindings: vec![],
            past_bindings: vec![],
            last_change: None,
        }
    }
}

/// How much of a store is shown.
#[derive(Clone, Copy)]
pub struct Extent {
    pub cells: usize,
    /// Of one array.
    pub elements: usize,
}

impl Extent {
    /// Every cell with its content, and no array laid out.
    pub const WHOLE: Extent = Extent {
        cells: usize::MAX,
        elements: 0,
    };
}

#[derive(Clone, Debug)]
pub struct CellView {
    pub location: Doc,
    pub ty: Option<Doc>,
    pub content: Doc,
    /// Of an array: the elements that are shown, by index. `None` stands for some that are left out.
    pub elements: Vec<Option<(usize, Doc)>>,
    pub names: Vec<Symbol>,
    /// The cells that it holds locations of, by their index in the view.
    pub points_at: Vec<usize>,
    pub reached: bool,
    /// The step that changed it, if that was the last change to the store.
    pub changed_at: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct StoreView {
    pub cells: Vec<CellView>,
    /// How many more cells there are.
    pub omitted: usize,
    /// What the names of functions in the cells stand for.
    pub legend: Vec<Gloss>,
}

fn names_by_cell(bindings: &[(Symbol, Term)]) -> FxHashMap<Key, Vec<Symbol>> {
    let mut names: FxHashMap<Key, Vec<Symbol>> = FxHashMap::default();
    for (name, value) in bindings {
        if let Some(key) = Key::of(value) {
            names.entry(key).or_default().push(*name);
        }
    }
    names
}

/// `@2`, or `@j = @2` if the cell goes by a name.
fn location(printer: &Printer, key: Key) -> Doc {
    let (shown, real) = (printer.doc(&key.term()), printer.written_out(&key.term()));
    if shown.as_str() == real.as_str() {
        return real;
    }
    shown.with(Role::Symbol, " = ").then(&real)
}

/// The first elements of an array and its last, and those around the one that changed.
fn elements(
    printer: &Printer,
    array: &Term,
    sort: Option<SortId>,
    marks: Marks,
    changed: Option<usize>,
    most: usize,
) -> Vec<Option<(usize, Doc)>> {
    let (Some(items), 1..) = (array.as_seq(), most) else {
        return vec![];
    };
    let around = changed
        .filter(|&index| index + 2 >= most)
        .map_or(0..0, |index| index.saturating_sub(2)..index + 3);
    let leading = most.saturating_sub(around.len() + 1).max(1);
    let mut shown = Vec::new();
    for (index, item) in items.iter().enumerate() {
        if items.len() <= most
            || index < leading
            || around.contains(&index)
            || index + 1 == items.len()
        {
            let doc = printer.marked(item, sort, marks.part(index));
            shown.push(Some((
                index,
                doc.with_marks(|mark| marks.mark().around(mark)),
            )));
        } else if !matches!(shown.last(), Some(None)) {
            shown.push(None);
        }
    }
    shown
}

impl StoreView {
    pub fn new(
        language: &Language,
        memory: &Memory,
        extent: Extent,
        style: Style,
    ) -> Result<StoreView, Limit> {
        let configuration = &memory.configuration;
        let Some(part) = language.semantics.store else {
            return Ok(StoreView::default());
        };
        let store = &configuration.0[part];
        let Some(map) = store.as_map() else {
            return Ok(StoreView::default());
        };

        // By cell: the ways down to what changed in it.
        let mut changes: FxHashMap<Key, Vec<Vec<usize>>> = FxHashMap::default();
        if let Some((_, before, after)) = &memory.last_change {
            for path in Changes::of_collection(before, after).paths() {
                let cell = path.first().and_then(|&index| after.elements().nth(index));
                if let Some((Some(key), held)) = cell
                    && map.get(key) == Some(held)
                {
                    changes.entry(key).or_default().push(path[1..].to_vec());
                }
            }
        }
        let roots = memory
            .bindings
            .iter()
            .map(|(_, value)| value)
            .chain([configuration.term()]);
        let reached = reachable(store, roots);
        // Any program can name a cell that is called by a name.
        let is_reached =
            |key: Key| matches!(key, Key::Name(_)) || reached.binary_search(&key).is_ok();

        let mut shown: Vec<(usize, Key)> = map.sorted().map(|(key, _)| key).enumerate().collect();
        if shown.len() > extent.cells {
            shown.sort_by_key(|(_, key)| (!changes.contains_key(key), !is_reached(*key)));
            shown.truncate(extent.cells);
            shown.sort_unstable();
        }
        let shown: Vec<Key> = shown.into_iter().map(|(_, key)| key).collect();
        let indices: FxHashMap<Key, usize> = shown
            .iter()
            .enumerate()
            .map(|(index, key)| (*key, index))
            .collect();
        let mut typer = Typer::new(language);
        if let Some(typer) = &mut typer {
            typer.add_store(
                configuration,
                &shown.iter().map(|key| key.term()).collect::<Vec<_>>(),
            )?;
        }

        let bound = names_by_cell(&memory.bindings);
        let once_bound = names_by_cell(&memory.past_bindings);
        let names = |key: Key| {
            let mut names = bound.get(&key).cloned().unwrap_or_default();
            // The names that a finished program used are of no interest once the session has one.
            if names.is_empty() || configuration.term().is_set() {
                for name in once_bound
                    .get(&key)
                    .cloned()
                    .unwrap_or_default()
                    .into_iter()
                    .chain(map.names_of(key))
                {
                    if !names.contains(&name) {
                        names.push(name);
                    }
                }
            }
            names
        };

        let grammar = &language.grammar;
        let printer = language.printer(style);
        let sort = grammar.element_sort(language.semantics.parts[part]);
        let mut cells = Vec::new();
        for (key, content) in shown.iter().filter_map(|&key| Some((key, map.get(key)?))) {
            limits::check_interrupt()?;
            let held = content
                .distinct_subterms()
                .filter_map(|part| indices.get(&Key::Location(part.as_location()?)));
            let mut points_at: Vec<usize> = held.copied().collect();
            points_at.sort_unstable();
            points_at.dedup();

            let paths = changes.get(&key).map_or(&[][..], Vec::as_slice);
            let mut marks = MarkTree::default();
            changes::mark(paths, &mut marks);
            let changed_index = paths.first().and_then(|path| path.first().copied());
            let item = sort.and_then(|sort| grammar.part_sort(content, sort, 0));
            cells.push(CellView {
                location: location(&printer, key),
                ty: typer
                    .as_ref()
                    .and_then(|typer| typer.type_of_key(key))
                    .map(|ty| printer.doc(&ty)),
                content: printer.marked(content, sort, marks.root()),
                elements: elements(
                    &printer,
                    content,
                    item,
                    marks.root(),
                    changed_index,
                    extent.elements,
                ),
                names: names(key),
                points_at,
                reached: is_reached(key),
                changed_at: if paths.is_empty() {
                    None
                } else {
                    memory.last_change.as_ref().map(|(step, ..)| *step)
                },
            });
        }
        let mut legend =
            printer.legend(cells.iter().map(|cell| &cell.content), Coverage::EveryName);
        legend.retain(|gloss| !gloss.is_of_cell());
        Ok(StoreView {
            cells,
            legend,
            omitted: map.len() - shown.len(),
        })
    }
}
