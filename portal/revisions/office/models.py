"""What is stored of the office. Rows change only through `actions.office`."""

from django.db import models

from portal.revisions.models.fields import OrderedJSONField


class OfficeProfile(models.Model):
    """The only row. What is blank falls back on the environment, or on Cohorte's own."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    stamp = models.CharField(max_length=32)
    """New after any change to this row, a page or an announcement, so that caches can tell."""
    name = models.CharField(max_length=150, blank=True)
    logo = models.BinaryField(default=bytes)
    """A PNG that Cohorte drew from the upload."""
    colour = models.CharField(max_length=7, blank=True)
    contact = models.TextField(blank=True)
    licence_name = models.CharField(max_length=150, blank=True)
    licence_url = models.CharField(max_length=300, blank=True)
    territory = models.CharField(max_length=40, blank=True)
    territories = models.CharField(max_length=40, blank=True)
    is_feminine = models.BooleanField(default=False)
    territory_en = models.CharField(max_length=40, blank=True)
    territories_en = models.CharField(max_length=40, blank=True)
    outlines = OrderedJSONField(default=dict)
    """As `portal.charts.geojson` gives them."""
    map_credit = models.CharField(max_length=200, blank=True)
    current = models.ForeignKey("Revision", models.PROTECT, null=True, related_name="+")
    current_chosen_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_office")]

    def __str__(self) -> str:
        return self.name


class OfficePage(models.Model):
    """A page of the office's own, such as "About", in Markdown."""

    slug = models.SlugField(unique=True, max_length=60)
    title = models.CharField(max_length=60)
    title_en = models.CharField(max_length=60, blank=True)
    body = models.TextField()
    body_en = models.TextField(blank=True)
    is_public = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.title


class Announcement(models.Model):
    """A coming release. It knows nothing of drafts, so the calendar cannot give one away."""

    title = models.CharField(max_length=200)
    title_en = models.CharField(max_length=200, blank=True)
    date = models.DateField()
    month_only = models.BooleanField(default=False)
    note = models.TextField(blank=True)
    note_en = models.TextField(blank=True)

    class Meta:
        ordering = ["date", "pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.title
