(* One `map` serves lists of any type, since `let rec` is polymorphic after its `in`. *)
let rec map f l =
  match l with
    nil => nil
  | x :: rest => f x :: map f rest
in
(map (fn n => n * n) [1, 2, 3], map (fn n => n % 2 = 0) [1, 2, 3])

(* pt: Um só `map` serve a listas de qualquer tipo: `let rec` é polimórfico depois do `in`. *)
