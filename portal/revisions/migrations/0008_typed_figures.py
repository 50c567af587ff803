from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("revisions", "0007_known_labels"),
    ]

    operations = [
        migrations.AddField(
            model_name="addition",
            name="typed",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AlterField(
            model_name="auditevent",
            name="action",
            field=models.CharField(
                choices=[
                    ("created", "Created"),
                    ("copied", "Created as a copy"),
                    ("correction_started", "Correction started"),
                    ("note_saved", "Correction note changed"),
                    ("settings_saved", "Settings changed"),
                    ("input_saved", "Input uploaded"),
                    ("input_extended", "Years added to an input"),
                    ("input_typed", "Figures typed in an input"),
                    ("input_reread", "Input read again with the new territories"),
                    ("input_removed", "Input removed"),
                    ("run_started", "Run started"),
                    ("run_cancelled", "Run cancelled"),
                    ("run_succeeded", "Run finished"),
                    ("run_failed", "Run failed"),
                    ("run_kept", "Run kept"),
                    ("run_forgotten", "Kept run forgotten"),
                    ("submitted", "Sent to review"),
                    ("returned", "Returned to draft"),
                    ("approved", "Approved"),
                    ("self_approved", "Approved by its last editor (single-user mode)"),
                    ("scheduled", "Release time changed"),
                    ("release_held", "Release held back"),
                    ("published", "Published"),
                    ("withdrawn", "Withdrawn"),
                    ("hindsight_published", "Page on the last revision published"),
                    ("hindsight_withdrawn", "Page on the last revision taken down"),
                    ("discarded", "Draft discarded"),
                    ("texts_saved", "Public texts changed"),
                    ("attached", "File attached"),
                    ("detached", "Attachment removed"),
                    ("office_saved", "Office details changed"),
                    ("current_chosen", "Current revision chosen"),
                    ("page_saved", "Page saved"),
                    ("page_removed", "Page removed"),
                    ("announced", "Release announced"),
                    ("unannounced", "Announcement removed"),
                ],
                max_length=30,
                verbose_name="action",
            ),
        ),
    ]
