(* `hd` of an empty list raises, and the nearest `try` catches it. *)
let second l = try just (hd (tl l)) with nothing in
(second [1, 2], second [1])

(* pt: `hd` de uma lista vazia lança a exceção, e o `try` mais próximo a trata. *)
