(* The predictor gives valid frequencies after any history. *)

From Coq Require Import FMapPositive Strings.Byte.
From Ppm Require Import Weights Coder RoundTrip Model.

Definition distinct (l : weights) : Prop := NoDup (keys l).

Lemma keys_map (f : byte * N -> N) l : keys (map (fun e => (fst e, f e)) l) = keys l.
Proof. apply map_map. Qed.

Lemma keys_unseen seen l : keys (unseen seen l) = filter (fun b => negb (member b seen)) (keys l).
Proof. induction l as [| [b n] l IH]; cbn; [easy |]. destruct (member b seen); cbn; [| f_equal]; apply IH. Qed.

Lemma in_unseen b unit seen l : In b (keys (scale unit (unseen seen l))) <-> In b (keys l) /\ ~ In b seen.
Proof.
  unfold scale. now rewrite keys_map, keys_unseen, filter_In, negb_true_iff, <- not_true_iff_false, member_spec.
Qed.

Lemma unseen_distinct unit seen l : distinct l -> distinct (scale unit (unseen seen l)).
Proof. unfold distinct, scale. rewrite keys_map, keys_unseen. apply NoDup_filter. Qed.

Lemma keys_uniform : keys uniform = all_bytes.
Proof. reflexivity. Qed.

Lemma keys_app a b : keys (a ++ b) = keys a ++ keys b.
Proof. apply map_app. Qed.

(* Exactly the bytes that are not excluded get an offer. *)
Lemma cascade_keys b exclude levels : forall mass seen, In b (keys (cascade exclude mass seen levels)) <-> ~ In b seen.
Proof.
  induction levels as [| counts shorter IH]; intros mass seen; cbn [cascade].
  - rewrite in_unseen, keys_uniform. pose proof (all_bytes_complete b). tauto.
  - rewrite keys_app, in_app_iff, in_unseen, IH, in_app_iff. destruct (in_dec byte_eq_dec b (keys counts)); tauto.
Qed.

Lemma disjoint_app (a b : list byte) : NoDup a -> NoDup b -> (forall x, In x a -> ~ In x b) -> NoDup (a ++ b).
Proof.
  induction 1 as [| x a ? ? IH]; cbn; intros ? Apart; [easy |]. constructor; [| auto].
  rewrite in_app_iff. specialize (Apart x). tauto.
Qed.

Lemma cascade_distinct exclude levels :
  Forall distinct levels -> forall mass seen, distinct (cascade exclude mass seen levels).
Proof.
  induction 1 as [| counts shorter ? _ IH]; intros mass seen; cbn [cascade].
  - apply unseen_distinct, all_bytes_distinct.
  - unfold distinct. rewrite keys_app. apply disjoint_app; [now apply unseen_distinct | apply IH |].
    intros b. rewrite in_unseen, cascade_keys, in_app_iff. tauto.
Qed.

Lemma offered_at_most unit exclude seen l : sum (scale unit (unseen seen l)) <= unit * sum (sharers exclude seen l).
Proof.
  unfold scale, sharers, unseen. destruct exclude; induction l as [| [b n] l IH]; cbn [filter map sum fst]; try lia;
    destruct (member b seen); cbn [negb map sum fst snd]; lia.
Qed.

Lemma floor_at_most mass parts : mass / parts * parts <= mass.
Proof. destruct (N.eq_dec parts 0) as [-> |]; [lia |]. rewrite N.mul_comm. now apply N.mul_div_le. Qed.

(* A context gives out no more than reaches it. *)
Lemma context_conserves mass counts : unit_of mass counts * sum counts + escaped mass counts <= mass.
Proof.
  unfold escaped. destruct counts as [| entry rest]; [cbn [sum size length N.of_nat N.eqb]; lia |].
  change (size (entry :: rest) =? 0) with false. cbv iota. rewrite <- N.mul_add_distr_l. apply floor_at_most.
Qed.

Lemma cascade_conserves exclude levels : forall mass seen, sum (cascade exclude mass seen levels) <= mass.
Proof.
  induction levels as [| counts shorter IH]; intros mass seen; cbn [cascade].
  - etransitivity; [apply (offered_at_most _ exclude) | apply floor_at_most].
  - rewrite sum_app. etransitivity; [| apply (context_conserves mass (sharers exclude seen counts))].
    apply N.add_le_mono; [apply offered_at_most | apply IH].
Qed.

Lemma blend_one_more main a n skip : distinct main ->
  sum (blend main ((a, n) :: skip)) = sum (blend main skip) + if member a (keys main) then n else 0.
Proof.
  unfold distinct, blend. induction main as [| [b m] main IH]; [easy |]. cbn [keys map fst snd sum]. intros D.
  apply NoDup_cons_iff in D as [Absent D]. rewrite (IH D). cbn [weight_of member existsb].
  fold (keys main) in *. fold (member a (keys main)). rewrite <- member_spec in Absent.
  destruct (same_spec b a), (same_spec a b); subst; try congruence; destruct (member a (keys main)); cbn [orb]; try easy; lia.
Qed.

Lemma blend_conserves main skip : distinct main -> sum (blend main skip) <= sum main + sum skip.
Proof.
  intros D. induction skip as [| [a n] skip IH].
  - clear D. unfold blend. induction main as [| [] ? ?]; cbn [map sum fst snd weight_of] in *; lia.
  - rewrite blend_one_more by easy. cbn [sum]. destruct (member a (keys main)); lia.
Qed.

Lemma quantise_spec l : forall before,
  keys (quantise before l) = keys l /\ Forall (fun entry => 0 < snd entry) (quantise before l) /\
  before / FRACTION + sum (quantise before l) = (before + sum l) / FRACTION + size l.
Proof.
  unfold size, keys. induction l as [| [b mass] l IH]; intros before; cbn [quantise sum length map fst].
  - now rewrite !N.add_0_r.
  - destruct (IH (before + mass)) as (-> & Positive & Sum). rewrite (N.add_assoc before).
    assert (before / FRACTION <= (before + mass) / FRACTION) by (apply N.div_le_mono; lia).
    repeat split; [constructor; [cbn [snd] |]; auto |]; lia.
Qed.

Lemma quantise_valid l : distinct l -> (forall b, In b (keys l)) -> sum l <= MASS -> valid (quantise 0 l).
Proof.
  intros D Complete Fit. unfold valid. destruct (quantise_spec l 0) as (-> & Positive & Sum). repeat split; auto.
  apply at_most_256 in D. apply (N.div_le_mono _ _ FRACTION) in Fit; [| easy].
  change (MASS / FRACTION) with 16776960 in Fit. change (0 / FRACTION) with 0 in Sum. rewrite !N.add_0_l in Sum.
  rewrite Sum. revert Fit. generalize (sum l / FRACTION). lia.
Qed.

(* No context lists a byte twice. *)
Definition sound (t : table) : Prop := forall context, distinct (counts_of t context).

Lemma predict_valid c s : sound (main s) -> valid (predict c s).
Proof.
  intros Sound. unfold predict.
  assert (distinct (masses c (MASS - skip_mass c) (main s) (history s))) as D.
  { apply cascade_distinct, Forall_map, Forall_forall. intros ? _. apply Sound. }
  apply quantise_valid.
  - unfold distinct, blend. now rewrite keys_map.
  - intros b. unfold blend. rewrite keys_map. now apply cascade_keys.
  - etransitivity; [apply blend_conserves, D |].
    assert (skip_mass c <= MASS) as Part.
    { etransitivity; [apply N.mul_le_mono_l, N.le_min_r | apply floor_at_most]. }
    rewrite <- (N.sub_add _ _ Part) at 2. apply N.add_le_mono; [apply cascade_conserves |].
    destruct (skip_percent c =? 0); [apply N.le_0_l | apply cascade_conserves].
Qed.

Lemma bump_distinct b counts : distinct counts -> distinct (bump b counts).
Proof.
  assert (forall a l, In a (keys (bump b l)) -> b = a \/ In a (keys l)) as Keys.
  { induction l as [| [x n] l IH]; cbn; [tauto |]. destruct (same b x); cbn; tauto. }
  unfold distinct. induction counts as [| [a n] rest IH]; cbn; [now repeat constructor |].
  destruct (same_spec b a); cbn; [easy |]. rewrite !NoDup_cons_iff. specialize (Keys a rest). tauto.
Qed.

Lemma count_sound stop b contexts : forall t, sound t -> sound (count stop b contexts t).
Proof.
  induction contexts as [| context shorter IH]; intros t Sound; cbn [count]; [easy |].
  set (next := Build_table _ _). enough (sound next) by (destruct (_ && _); auto).
  intros other. unfold counts_of at 1. cbn [next entries]. destruct (Pos.eq_dec (key other) (key context)) as [-> | ?].
  - rewrite PositiveMap.gss. apply bump_distinct, Sound.
  - rewrite PositiveMap.gso by easy. apply Sound.
Qed.

Lemma empty_sound : sound empty.
Proof. intros context. unfold counts_of. cbn [empty entries]. rewrite PositiveMap.gempty. constructor. Qed.

Lemma model_always_valid c : always_valid (predict c) (learn c) fresh.
Proof.
  intros data. apply predict_valid. generalize (empty_sound : sound (main fresh)). generalize fresh.
  induction data as [| b rest IH]; intros s Sound; [easy |]. apply IH. unfold learn.
  destruct (_ <? _); [now apply count_sound | apply empty_sound].
Qed.
