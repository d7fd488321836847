//! The functions that the page's worker calls, and the two that it provides.
//!
//! They pass only numbers, so all of a session lies in the module's memory. The page keeps a copy of that memory,
//! and goes back to it when a request has to be given up. A generator of bindings would keep state outside it.

// Naming an export or an import counts as unsafe. There is no unsafe block here.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};

use serde_json::Value;

use super::Page;
use crate::base::limits;

/// Calling JavaScript is slow next to a step, so it is asked only once in so many checks.
const CHECKS_A_LOOK: u32 = 32;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Hands over one message, as JSON in UTF-8.
    safe fn post(start: *const u8, length: usize);
    safe fn is_stop_wanted() -> bool;
}

thread_local! {
    static PAGE: RefCell<Page> = RefCell::new(Page::new());
    static REQUEST: RefCell<Vec<u8>> = RefCell::default();
    static CHECKS: Cell<u32> = const { Cell::new(0) };
}

fn send(message: Value) {
    let text = message.to_string();
    post(text.as_ptr(), text.len());
}

fn look_for_interrupt() {
    CHECKS.set((CHECKS.get() + 1) % CHECKS_A_LOOK);
    if CHECKS.get() == 0 && is_stop_wanted() {
        limits::interrupt();
    }
}

/// WebAssembly has no source of chance of its own, and `:quiz` needs one.
#[unsafe(no_mangle)]
pub extern "C" fn begin(seed: u32) {
    fastrand::seed(seed.into());
    limits::LOOK_FOR_INTERRUPT.get_or_init(|| look_for_interrupt);
}

/// Makes room for a request of so many bytes, and says where to write it.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

/// Carries out the request that was written. The last message that it posts is the answer.
#[unsafe(no_mangle)]
pub extern "C" fn handle() {
    let answer = PAGE.with_borrow_mut(|page| page.handle(&REQUEST.take(), &mut send));
    send(serde_json::json!({ "kind": "answer", "answer": answer }));
}
