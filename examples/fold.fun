(* A fold from the left gives both the sum of a list and its reverse. *)
let rec fold f start l =
  if isempty l then start else fold f (f start (hd l)) (tl l)
in
let sum = fold (fn total n => total + n) 0 in
let reverse l = fold (fn seen x => x :: seen) [] l in
(sum [1, 2, 3, 4], reverse [1, 2, 3, 4])

(* pt: Um fold pela esquerda dá tanto a soma de uma lista quanto a sua inversa. *)
