//! A persistent vector that writes in place what it does not share.
//!
//! `rpds::Vector` boxes every element, which triples the memory of a store at its limit.

use std::rc::Rc;

use super::Term;

const BITS: u32 = 5;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
enum Chunk {
    Leaf(Vec<Term>),
    Branch(Vec<Rc<Chunk>>),
}

#[derive(Clone, Default)]
pub struct Vector {
    root: Option<Rc<Chunk>>,
    len: u32,
    shift: u32,
}

impl Vector {
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&Term> {
        if index >= self.len() {
            return None;
        }
        let mut chunk = self.root.as_deref()?;
        let mut shift = self.shift;
        loop {
            match chunk {
                Chunk::Leaf(items) => return items.get(index % WIDTH),
                Chunk::Branch(chunks) => chunk = chunks.get((index >> shift) % WIDTH)?,
            }
            shift -= BITS;
        }
    }

    /// The place for `index`, which is at most the length.
    #[inline]
    pub fn place(&mut self, index: usize) -> &mut Term {
        let root = self
            .root
            .get_or_insert_with(|| Rc::new(Chunk::Leaf(Vec::new())));
        let mut chunk = Rc::make_mut(root);
        let mut shift = self.shift;
        loop {
            let slot = (index >> shift) % WIDTH;
            match chunk {
                Chunk::Leaf(items) => {
                    if slot == items.len() {
                        items.push(Term::default());
                    }
                    return &mut items[slot];
                }
                Chunk::Branch(chunks) => {
                    shift -= BITS;
                    if slot == chunks.len() {
                        let fresh = if shift == 0 {
                            Chunk::Leaf(Vec::new())
                        } else {
                            Chunk::Branch(Vec::new())
                        };
                        chunks.push(Rc::new(fresh));
                    }
                    chunk = Rc::make_mut(&mut chunks[slot]);
                }
            }
        }
    }

    pub fn push(&mut self, item: Term) {
        if self.len() == WIDTH << self.shift {
            self.root = Some(Rc::new(Chunk::Branch(
                self.root.take().into_iter().collect(),
            )));
            self.shift += BITS;
        }
        *self.place(self.len()) = item;
        self.len += 1;
    }

    /// Copies nothing: the elements past `len` stay until a push overwrites them.
    pub fn truncate(&mut self, len: usize) {
        if len == 0 {
            *self = Vector::default();
        }
        self.len = self.len.min(len as u32);
    }
}
