from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("staff", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="upload", name="asked", field=models.JSONField(default=list)
        ),
        migrations.AddField(
            model_name="upload", name="reopened", field=models.BooleanField(default=False)
        ),
    ]
