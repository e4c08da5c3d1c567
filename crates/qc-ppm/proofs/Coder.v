(* The wide coder of qc-ac, at a total of 2^24. *)

From Ppm Require Import Weights.

Notation TOTAL := 16777216.
Notation WORD := 4294967296.
Notation WIDE := 18446744073709551616.

(* The newest word is first. *)
Record encoder := { words : list N; low : N; range : N }.

Definition new_encoder : encoder := {| words := []; low := 0; range := WIDE - 1 |}.

Fixpoint carry (ws : list N) : list N :=
  match ws with
  | [] => []
  | w :: older => if w + 1 <? WORD then w + 1 :: older else 0 :: carry older
  end.

Definition narrow (e : encoder) (amount width : N) : encoder :=
  if low e + amount <? WIDE
  then {| words := words e; low := low e + amount; range := width |}
  else {| words := carry (words e); low := low e + amount - WIDE; range := width |}.

Definition renormalise (e : encoder) : encoder :=
  if range e <? WORD
  then {| words := low e / WORD :: words e; low := low e mod WORD * WORD; range := range e * WORD |}
  else e.

Definition encode_step (e : encoder) (start width : N) : encoder :=
  let unit := range e / TOTAL in renormalise (narrow e (unit * start) (unit * width)).

(* The words of the roundest number in the range, oldest first. *)
Definition finish (e : encoder) : list N :=
  let spare := 2 ^ N.log2 (range e) in
  let e := narrow e (spare - 1) 1 in
  let last := low e - low e mod spare in
  rev (last mod WORD :: last / WORD :: words e).

(* The decoder reads word number [position] of a stream next. *)
Record decoder := { offset : N; span : N; position : nat }.

Definition new_decoder (stream : nat -> N) : decoder :=
  {| offset := stream 0%nat * WORD + stream 1%nat; span := WIDE - 1; position := 2 |}.

Definition peek (d : decoder) : N := N.min (offset d / (span d / TOTAL)) (TOTAL - 1).

Definition refill (stream : nat -> N) (d : decoder) : decoder :=
  if span d <? WORD
  then {| offset := offset d * WORD + stream (position d); span := span d * WORD; position := S (position d) |}
  else d.

Definition consume (stream : nat -> N) (d : decoder) (start width : N) : decoder :=
  let unit := span d / TOTAL in
  refill stream {| offset := offset d - unit * start; span := unit * width; position := position d |}.
