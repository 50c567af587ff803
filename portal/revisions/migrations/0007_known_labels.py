from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("revisions", "0006_office_and_commentary")]

    operations = [
        migrations.CreateModel(
            name="KnownLabel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "dimension",
                    models.CharField(
                        choices=[("department", "Territory"), ("sex", "Sex"), ("age", "Age")],
                        max_length=12,
                        verbose_name="dimension",
                    ),
                ),
                ("label", models.TextField(verbose_name="label")),
                ("meaning", models.TextField()),
                ("place", models.TextField(blank=True)),
                ("actor_name", models.CharField(blank=True, max_length=150, verbose_name="user")),
                ("at", models.DateTimeField(auto_now_add=True, verbose_name="time")),
            ],
            options={
                "verbose_name": "remembered label",
                "verbose_name_plural": "remembered labels",
                "ordering": ["dimension", "label"],
                "default_permissions": (),
            },
        ),
    ]
