import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgsynergy_gui.analysis.muscles import all_muscles, channel_name, muscle_name, muscle_order, recognise
from emgsynergy_gui.analysis.muscles.dictionary import dictionary, muscle_parts
from emgsynergy_gui.analysis.recording import Channel

NOISE = np.random.default_rng(0).normal(size=500)


def read(*labels, **fields):
    channels = [
        label if isinstance(label, Channel) else Channel(label, NOISE, 1000, **fields) for label in labels
    ]
    return recognise(channels)


@pytest.mark.parametrize(
    ("label", "muscle", "side"),
    [
        ("R_TA", "tibialis_anterior", "right"),
        ("LTA", "tibialis_anterior", "left"),
        ("Voltage.R Tib Ant", "tibialis_anterior", "right"),
        ("TibAntL", "tibialis_anterior", "left"),
        ("LTIBANT", "tibialis_anterior", "left"),
        ("Noraxon Ultium-RT BICEPS BR.", "biceps_brachii", "right"),
        ("RF", "rectus_femoris", None),
        ("SOL", "soleus", None),
        ("VL", "vastus_lateralis", None),
        ("LG", "gastrocnemius_lateralis", None),
        ("LES", "erector_spinae", None),
        ("ES L3", "erector_spinae", None),
        ("R_GAS_L", "gastrocnemius_lateralis", "right"),
        ("L.Gastroc", "gastrocnemius", "left"),
        ("R_TA_L", "tibialis_anterior", None),
        ("LT FLEX.CARP.R", "flexor_carpi_radialis", "left"),
        ("L GASTROCNEMIUS MEDIAL HEAD: EMG 2", "gastrocnemius_medialis", "left"),
        ("Right Biceps femoris caput longu", "biceps_femoris", "right"),
        ("med_gas_r", "gastrocnemius_medialis", "right"),
        ("Droit fémoral", "rectus_femoris", None),
        ("Droit fémoral gauche", "rectus_femoris", "left"),
        ("Jumeau interne droit", "gastrocnemius_medialis", "right"),
        ("M. gastrocnemius links", "gastrocnemius", "left"),
        ("Tibial anterior izquierdo", "tibialis_anterior", "left"),
        ("Retto femorale dx", "rectus_femoris", "right"),
        ("Sóleo esquerdo", "soleus", "left"),
        ("Reto femoral direito", "rectus_femoris", "right"),
        ("TA höger", "tibialis_anterior", "right"),
        ("右腓肠肌内侧头", "gastrocnemius_medialis", "right"),
        ("左股內側肌", "vastus_medialis", "left"),
        ("中殿筋_左", "gluteus_medius", "left"),
        ("왼쪽 대퇴직근", "rectus_femoris", "left"),
        ("Прямая мышца бедра лев", "rectus_femoris", "left"),
        ("Большая ягодичная правая", "gluteus_maximus", "right"),
        ("Soleous", "soleus", None),
        ("Tibalis Anterior", "tibialis_anterior", None),
        ("Vastus Laterallis", "vastus_lateralis", None),
        ("SoleusR", "soleus", "right"),
        ("RGLTMED", "gluteus_medius", "right"),
        ("L_VSTLAT", "vastus_lateralis", "left"),
        ("LGLTMX", "gluteus_maximus", "left"),
        ("Quadriceps femoris muscle - rectus femoris", "rectus_femoris", None),
        ("Triceps surae (soleus) left", "soleus", "left"),
        ("Trapezius transversalis", "trapezius_middle", None),
        ("SolÃ©aire gauche", "soleus", "left"),
        ("Droit f?moral", "rectus_femoris", None),
        ("S\ufffdleo derecho", "soleus", "right"),
        ("TA paretic", "tibialis_anterior", None),
        ("SOL_NP", "soleus", None),
        ("SOL_xq", None, None),
        ("R_TA_rect", "tibialis_anterior", "right"),
        ("Gd_dent.EMG8", "serratus_anterior", None),
        ("Pronator quadratus", None, None),
        ("Serratus posterior", None, None),
        ("AD3", None, None),
        ("Left EMG 1", None, "left"),
    ],
)
def test_a_label_on_its_own(label, muscle, side):
    (channel,) = read(label)
    assert (channel.role, channel.muscle, channel.side) == ("emg", muscle, side)


def test_every_muscle_is_recognised_by_the_name_that_is_shown():
    for muscle in all_muscles():
        (channel,) = read(channel_name("", muscle, "left"))
        assert (channel.muscle, channel.side) == (muscle, "left")


def test_the_dictionary_refers_only_to_its_own_muscles():
    referred = {part for muscle in all_muscles() for part in muscle_parts(muscle)}
    referred |= {muscle for muscles in dictionary()["ambiguous"].values() for muscle in muscles}
    assert referred <= set(all_muscles())


def test_gm_is_asked_with_the_free_muscle_first():
    gm = read("GM", "GL", "GMED", "TA")[0]
    assert (gm.muscle, gm.candidates[0]) == (None, "gastrocnemius_medialis")
    gm = read("GM", "MG", "LG", "TA")[0]
    assert (gm.muscle, gm.candidates[0]) == (None, "gluteus_medius")


def test_other_labels_decide_whether_l_is_left_or_lateral():
    def first(*labels):
        channel = read(*labels)[0]
        return channel.muscle, channel.side

    assert first("LGAS", "RGAS") == ("gastrocnemius", "left")
    assert first("LGAS", "MGAS", "TA") == ("gastrocnemius_lateralis", None)
    assert first("LGAS") == (None, None)
    assert first("SOL", "SOR", "TAL", "TAR") == ("soleus", "left")
    assert first("RFL", "TAL") == ("rectus_femoris", "left")
    assert first("TA_G", "TA_D", "SOL_G", "SOL_D") == ("tibialis_anterior", "left")


def test_only_the_limb_settles_biceps():
    assert read("Biceps", "TA", "SOL", "VL")[0].muscle == "biceps_femoris"
    assert read("Biceps", "AD", "PD", "FCR")[0].muscle == "biceps_brachii"
    assert read("Biceps", "TA", "SOL", "AD")[0].candidates == ("biceps_femoris", "biceps_brachii")


def test_a_code_from_the_other_limb_is_asked():
    assert read("PT", "BB", "AD", "FCR")[0].muscle == "pronator_teres"
    assert read("R_PT", "R_TA", "R_SOL", "R_VL")[0].candidates == ("tibialis_posterior", "pronator_teres")
    assert read("PL", "BB", "AD", "FCR")[0].candidates == ("palmaris_longus", "peroneus_longus")


def test_a_code_with_two_meanings_is_settled_only_by_its_rival():
    assert read("FL", "PL", "TA")[0].muscle == "tensor_fasciae_latae"
    assert read("FL", "TFL", "TA")[0].muscle == "peroneus_longus"
    assert read("FL", "SOL", "TA")[0].muscle is None


def test_a_word_that_every_label_carries_is_passed_over():
    assert [c.muscle for c in read("Okafor:TA", "Okafor:VL", "Okafor:BF")] == [
        "tibialis_anterior",
        "vastus_lateralis",
        "biceps_femoris",
    ]
    assert not any(c.candidates for c in read("EMG1_rect", "EMG2_rect", "EMG3_rect"))


def test_numbered_channels_have_sides_only_in_pairs():
    assert [c.side for c in read("L1", "R1", "L3")] == ["left", "right", None]


def test_unknown_names_have_sides_only_in_pairs():
    found = read("RREF", "RTIA", "EMG.RMEH", "QQ2r", "LREF", "LTIA", "EMG.LMEH", "QQ2l", "LONE")
    assert [c.side for c in found] == ["right"] * 4 + ["left"] * 4 + [None]
    assert {c.role for c in found} == {"emg"}


def test_gx_is_a_gyroscope_only_beside_its_other_axes():
    assert [c.role for c in read("TA", "GX", "SOL")] == ["emg"] * 3
    assert [c.role for c in read("TA", "GX", "GY", "GZ")] == ["emg"] + ["kinematic"] * 3


def test_a_description_narrows_a_label_but_a_contradiction_is_asked():
    (narrowed,) = read("LVAS", description="L Vaste Ext")
    assert (narrowed.muscle, narrowed.side) == ("vastus_lateralis", "left")
    (contradicted,) = read("R_TA", description="Left soleus")
    assert (contradicted.muscle, contradicted.side) == (None, None)
    assert contradicted.candidates == ("tibialis_anterior", "soleus")


@pytest.mark.parametrize(
    ("label", "unit", "role"),
    [
        ("Pin 3", "V", "other"),
        ("Fz1", "V", "force"),
        ("F1X3", "ADC", "force"),
        ("L GRF", "V", "force"),
        ("ground_force_r_vy", "", "force"),
        ("soleus", "N", "force"),
        ("R TIBIALIS ANTERIOR: ACC.X 1", "", "kinematic"),
        ("FX", "deg", "kinematic"),
        ("RTIB_X", "", "kinematic"),
        ("Knee angle", "", "kinematic"),
        ("LFSW", "V", "other"),
        ("Trigger", "V", "other"),
    ],
)
def test_never_emg_even_when_alone(label, unit, role):
    (channel,) = read(label, unit=unit)
    assert (channel.role, channel.muscle) == (role, None)


def test_unnamed_channels_are_emg_only_when_nothing_else_is():
    assert [c.role for c in read("ch1", "A", "col 3", "Fz")] == ["emg", "emg", "emg", "force"]
    assert [c.role for c in read("TA", "SOL", "Channel_08", "")] == ["emg", "emg", "other", "other"]


def test_an_unknown_name_beside_muscles_is_emg_if_it_is_recorded_like_them():
    smooth = Channel("Slider", np.linspace(0, 1, 500), 1000)
    assert [c.role for c in read("Popliteus", "TA", "SOL", smooth)] == ["emg", "emg", "emg", "other"]


def test_what_a_reader_set_is_kept():
    (channel,) = read("L_TA", role="force", side="right")
    assert (channel.role, channel.muscle, channel.side) == ("force", None, "right")


def test_names_and_order():
    assert channel_name("x", "tibialis_anterior", "left") == "Tibialis anterior (left)"
    assert channel_name("EMG 4", None, None) == "EMG 4"
    assert muscle_name("from_another_version") == "From another version"
    assert muscle_order("gluteus_medius") < muscle_order("soleus") < muscle_order(None)


@given(st.lists(st.text(max_size=60) | st.text("LRTAGMSO_ .1", max_size=60), max_size=6))
def test_any_text_is_a_label(labels):
    assert [channel.label for channel in read(*labels)] == labels


def test_an_initial_is_a_side_only_in_a_file_with_sides():
    _, _, rectus, biceps = read("T Ant", "Gast Med", "R Fem", "B Fem")
    assert [(c.muscle, c.side) for c in (rectus, biceps)] == [
        ("rectus_femoris", None),
        ("biceps_femoris", None),
    ]
    *_, unclear = read("R Tib Ant", "L Tib Ant", "R Sol", "L Fem", "R Fem")
    assert (unclear.muscle, unclear.side) == (None, "right")
