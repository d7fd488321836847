//! The commands that LaTeX has for mathematical symbols, for writing it and for reading it.

/// Each symbol, followed by the command for it in LaTeX itself or in amssymb.
const SYMBOLS: &str = r"⟨ langle ⟩ rangle ↦ mapsto ⟼ longmapsto ⟶ longrightarrow → rightarrow ← leftarrow
    ↔ leftrightarrow ⇒ Rightarrow ⟹ Longrightarrow ⇐ Leftarrow ⇔ Leftrightarrow ⇓ Downarrow ⇑ Uparrow ↓ downarrow
    ↑ uparrow ↛ nrightarrow ⇝ rightsquigarrow ↝ rightsquigarrow ↪ hookrightarrow ⊸ multimap ▷ rhd ⊳ rhd ◁ lhd ⊲ lhd
    ⊢ vdash ⊣ dashv ⊨ vDash ⊬ nvdash ∈ in ∉ notin ∋ ni ≠ neq ≤ leq ≥ geq ⩽ leqslant ⩾ geqslant ≡ equiv ≈ approx
    ≃ simeq ≅ cong ∼ sim ≜ triangleq ≺ prec ≻ succ ≼ preccurlyeq ⊂ subset ⊃ supset ⊆ subseteq ⊇ supseteq
    ⊑ sqsubseteq ⊒ sqsupseteq ∧ wedge ∨ vee ¬ neg ⊤ top ⊥ bot ∀ forall ∃ exists ∪ cup ∩ cap ⊔ sqcup ⊓ sqcap ⊎ uplus
    ∖ setminus … ldots ⋮ vdots ⋯ cdots × times ÷ div ± pm · cdot ⋅ cdot ∘ circ • bullet ⋆ star ∅ emptyset ∞ infty
    ∥ parallel ‖ Vert ∣ mid ⊕ oplus ⊗ otimes ⊖ ominus ⊙ odot □ square ◇ Diamond † dagger ♯ sharp ✓ checkmark ✗ times
    ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil ⌜ ulcorner ⌝ urcorner ⟦ lbrack\!\lbrack ⟧ rbrack\!\rbrack ∑ sum ∏ prod ℓ ell
    ℕ mathbb{N} ℤ mathbb{Z} ℚ mathbb{Q} ℝ mathbb{R} 𝔹 mathbb{B} ℰ mathcal{E} ℬ mathcal{B} ℱ mathcal{F} ℋ mathcal{H}
    ℐ mathcal{I} ℒ mathcal{L} ℳ mathcal{M} ℛ mathcal{R} α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta
    η eta θ theta ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi
    ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega";

pub fn command(symbol: char) -> Option<&'static str> {
    let mut words = SYMBOLS.split_whitespace();
    words.find(|word| word.starts_with(symbol))?;
    words.next()
}

pub fn symbol(command: &str) -> Option<&'static str> {
    let symbols = SYMBOLS.split_whitespace();
    let mut pairs = symbols.zip(SYMBOLS.split_whitespace().skip(1));
    pairs
        .find(|(_, own)| *own == command)
        .map(|(symbol, _)| symbol)
}
