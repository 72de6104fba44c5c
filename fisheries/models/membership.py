"""Who works on which stock or area."""

from django.conf import settings
from django.db import models

from fisheries.models.areas import Area
from fisheries.models.stocks import Stock


class Role(models.IntegerChoices):
    """Each role may do all that a lower one may."""

    VIEWER = 1
    CREW = 2
    MANAGER = 3
    ADMIN = 4  # a superuser, for every stock; never held through a membership


class Membership(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role.choices[:-1])

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "stock"], name="one_role_per_stock"),
            models.CheckConstraint(
                condition=models.Q(role__range=(Role.VIEWER, Role.MANAGER)), name="known_role"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.get_role_display()} of {self.stock}"


class AreaMembership(models.Model):
    """The role in the area and in each of its stocks, those added later too."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="area_memberships"
    )
    area = models.ForeignKey(Area, models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role.choices[:-1])

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "area"], name="one_role_per_area"),
            models.CheckConstraint(
                condition=models.Q(role__range=(Role.VIEWER, Role.MANAGER)), name="known_area_role"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.get_role_display()} of {self.area}"
