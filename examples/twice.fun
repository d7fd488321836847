(* The factorial of the factorial of 3. *)
let rec fact : int -> int = fn n : int => if n = 0 then 1 else n * fact (n - 1) in
let twice = fn g : int -> int => fn n : int => g (g n) in
twice fact 3

(* pt: O fatorial do fatorial de 3. *)
