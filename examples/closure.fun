(* `add` keeps the x of the place where it was made. Compare `:trace` with `:bigstep`. *)
let x = 1 in
let add = fn y => x + y in
let x = 10 in
add x

(* pt: `add` guarda o x do lugar onde foi criada. Compare `:trace` com `:bigstep`. *)
