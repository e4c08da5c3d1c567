(* A step of the wide coder keeps its invariant, and the decoder's step undoes it. *)

From Coq Require Import ZArith.
From Ppm Require Import Weights Coder.

Ltac Zify.zify_post_hook ::= Z.to_euclidean_division_equations.

Fixpoint value (ws : list N) : N := match ws with [] => 0 | w :: older => value older * WORD + w end.
Fixpoint capacity (count : nat) : N := match count with O => 1 | S count => capacity count * WORD end.

(* The encoder stands for the numbers from [base] to [base + range]. *)
Definition base (e : encoder) : N := value (words e) * WIDE + low e.

(* Everything fits its machine word, and no carry can run off the oldest word. *)
Definition fits (e : encoder) : Prop :=
  Forall (fun w => w < WORD) (words e) /\ low e < WIDE /\ 0 < range e < WIDE /\
  base e + range e <= capacity (length (words e)) * WIDE.

Definition invariant (e : encoder) : Prop := fits e /\ WORD <= range e.

Definition is_interval (start width : N) : Prop := 0 < width /\ start + width <= TOTAL.
Definition is_stream (stream : nat -> N) : Prop := forall i, stream i < WORD.

Fixpoint prefix (stream : nat -> N) (count : nat) : N :=
  match count with O => 0 | S count => prefix stream count * WORD + stream count end.

Definition read (stream : nat -> N) (e : encoder) : N := prefix stream (2 + length (words e)).
Definition lies_in (stream : nat -> N) (e : encoder) : Prop := base e <= read stream e < base e + range e.

(* The decoder that has come as far as [e]. Its offset is below its span, so it fits 64 bits too. *)
Definition mirror (stream : nat -> N) (e : encoder) : decoder :=
  {| offset := read stream e - base e; span := range e; position := 2 + length (words e) |}.

Lemma new_invariant : invariant new_encoder.
Proof. repeat split; try easy. constructor. Qed.

Lemma new_mirror stream : new_decoder stream = mirror stream new_encoder.
Proof. unfold new_decoder, mirror, read, base. cbn [new_encoder words low range length plus prefix value]. f_equal. lia. Qed.

Lemma carry_adds_one ws : Forall (fun w => w < WORD) ws -> value ws + 1 < capacity (length ws) ->
  value (carry ws) = value ws + 1 /\ length (carry ws) = length ws /\ Forall (fun w => w < WORD) (carry ws).
Proof.
  induction 1 as [| w older Hw Holder IH]; cbn [value length capacity carry]; [lia |]. intros Room.
  destruct (N.ltb_spec (w + 1) WORD); cbn [value length].
  - repeat split; [lia | now constructor].
  - destruct IH as (V & L & F); [lia |]. repeat split; [lia | lia | now constructor].
Qed.

Lemma narrow_spec e amount width : fits e -> 0 < width -> amount + width <= range e ->
  let next := narrow e amount width in
  fits next /\ base next = base e + amount /\ range next = width /\ length (words next) = length (words e).
Proof.
  unfold fits, narrow, base. intros (F & Hlow & Hrange & Room) Hwidth Inside.
  destruct (N.ltb_spec (low e + amount) WIDE); cbn [words low range].
  - repeat split; auto; lia.
  - destruct (carry_adds_one _ F) as (-> & -> & ?); [lia |]. repeat split; auto; lia.
Qed.

Lemma renormalise_invariant e : fits e -> invariant (renormalise e).
Proof.
  unfold invariant, fits, renormalise, base. intros (F & ? & ? & ?).
  destruct (N.ltb_spec (range e) WORD); cbn [words low range value length capacity]; [| tauto].
  repeat split; [constructor; auto | ..]; lia.
Qed.

Lemma renormalise_undone stream e : is_stream stream -> lies_in stream (renormalise e) ->
  lies_in stream e /\ refill stream (mirror stream e) = mirror stream (renormalise e).
Proof.
  intros Stream. unfold refill, renormalise. cbn [mirror span offset position].
  destruct (range e <? WORD); [| tauto].
  unfold lies_in, mirror, read, base. cbn [words low range value length].
  change (2 + S (length (words e)))%nat with (S (2 + length (words e))).
  generalize (2 + length (words e))%nat. intros count. cbn [prefix]. specialize (Stream count).
  intros H. split; [| f_equal]; lia.
Qed.

Lemma scaled_inside e start width : invariant e -> is_interval start width ->
  let unit := range e / TOTAL in 0 < unit /\ 0 < unit * width /\ unit * start + unit * width <= range e.
Proof.
  intros [_ Wide] [Hwidth Hend] unit.
  assert (0 < unit /\ unit * TOTAL <= range e) as [? ?] by (subst unit; lia). clearbody unit. nia.
Qed.

Lemma step_invariant e start width : invariant e -> is_interval start width -> invariant (encode_step e start width).
Proof.
  intros I V. destruct (scaled_inside _ _ _ I V) as (_ & ? & ?).
  apply renormalise_invariant, narrow_spec; auto. apply I.
Qed.

Lemma step_undone stream e start width :
  is_stream stream -> invariant e -> is_interval start width -> lies_in stream (encode_step e start width) ->
  lies_in stream e /\
  start <= peek (mirror stream e) < start + width /\
  consume stream (mirror stream e) start width = mirror stream (encode_step e start width).
Proof.
  intros Stream I V Lies. destruct (scaled_inside _ _ _ I V) as (Unit & Width & Inside).
  destruct (narrow_spec e _ _ (proj1 I) Width Inside) as (_ & B & R & L).
  unfold encode_step in *. destruct (renormalise_undone _ _ Stream Lies) as (Within & <-). clear Lies.
  unfold lies_in, consume, peek, mirror, read in *. cbn [offset span position]. rewrite B, R, L in *.
  clear B R L. revert Unit Width Inside Within. generalize (range e / TOTAL). intros unit ? ? ? ?.
  set (distance := prefix stream (2 + length (words e)) - base e).
  assert (start <= distance / unit) as From by (apply N.div_le_lower_bound; lia).
  assert (distance / unit < start + width) as To by (apply N.div_lt_upper_bound; lia).
  destruct V. revert From To. generalize (distance / unit). intros. repeat split; try lia. do 2 f_equal. lia.
Qed.

Lemma prefix_value stream ws :
  (forall i, (i < length ws)%nat -> stream i = nth i (rev ws) 0) -> prefix stream (length ws) = value ws.
Proof.
  induction ws as [| w older IH]; cbn [length prefix value rev]; [easy |]. intros H. rewrite IH.
  - rewrite H, <- rev_length, nth_middle; auto.
  - intros i Hi. rewrite H, app_nth1; rewrite ?rev_length; auto.
Qed.

Lemma finish_spec e : invariant e ->
  Forall (fun w => w < WORD) (finish e) /\
  forall stream, (forall i, stream i = nth i (finish e) 0) -> lies_in stream e.
Proof.
  intros [Fits Wide]. unfold finish.
  assert (0 < 2 ^ N.log2 (range e) <= range e) as Spare.
  { split; [apply N.neq_0_lt_0, N.pow_nonzero | apply N.log2_spec]; lia. }
  revert Spare. generalize (2 ^ N.log2 (range e)). intros spare Spare.
  destruct (narrow_spec e (spare - 1) 1 Fits) as ((F & Low & _) & B & _ & L); [lia .. |].
  set (next := narrow e (spare - 1) 1) in *.
  assert (low next mod spare < spare) as Below by (apply N.mod_lt; lia).
  assert (low next mod spare <= low next) as Part by (apply N.mod_le; lia).
  revert Below Part. generalize (low next mod spare). intros cut Below Part. split.
  - apply Forall_rev. repeat constructor; auto; lia.
  - intros stream H. unfold lies_in, read. rewrite <- L.
    pose proof (prefix_value stream _ (fun i _ => H i)) as P. cbn [length value] in P.
    cbn [plus]. rewrite P. unfold base in *. lia.
Qed.
