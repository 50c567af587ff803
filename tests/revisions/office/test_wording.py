import pytest

from portal.revisions.office.wording import Wording
from projections.text import Text

REGION = Wording(Text("region", "región"), Text("regions", "regiones"), is_feminine=True)
AREA = Wording(Text("area", "área"), Text("areas", "áreas"), is_feminine=True)
STATE = Wording(Text("state", "estado"), Text("states", "estados"), is_feminine=False)


@pytest.mark.parametrize(
    ("wording", "language", "message", "expected"),
    [
        (REGION, "es", "Todos los departamentos", "Todas las regiones"),
        (
            REGION,
            "es",
            "Ningún departamento, ni el del departamento",
            "Ninguna región, ni el de la región",
        ),
        (
            REGION,
            "es",
            "Los 19 departamentos dados, y los demás departamentos",
            "Las 19 regiones dadas, y las demás regiones",
        ),
        (REGION, "es", "Departamento: los datos departamentales", "Región: los datos por región"),
        (AREA, "es", "Elija un departamento de los departamentos", "Elija un área de las áreas"),
        (STATE, "es", "Llegadas de otros departamentos", "Llegadas de otros estados"),
        (AREA, "en", "A department's rate. Departments", "An area's rate. Areas"),
        (AREA, "en", "{departments} in `department`", "{departments} in `department`"),
    ],
)
def test_the_office_s_word_agrees_with_its_sentence(wording, language, message, expected):
    assert wording(message, language) == expected
