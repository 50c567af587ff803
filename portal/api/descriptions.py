"""Revisions and tables as the metadata routes describe them."""

from typing import Any

from django.http import HttpRequest

from portal.api.editions import Edition, address
from portal.revisions.published.releases import Release, versions_of
from portal.tables import transforms
from portal.tables.axes import Axis
from portal.tables.cube import cube_of
from portal.tables.formats import FORMATS
from projections.catalogue.registry import TABLES

Document = dict[str, Any]


def revision_summary(edition: Edition, language: str) -> Document:
    release = edition.release
    return {
        "slug": release.slug,
        "version": release.number,
        "title": release.title.get(language),
        "description": release.description.get(language),
        "example": release.is_example,
        "published_at": release.published_at and release.published_at.isoformat(),
        "scenarios": [
            {"code": name, "label": release.settings.scenario_label(name).get(language)}
            for name in release.scenarios
        ],
        "url": edition.link("", language),
        "tables_url": edition.link("tables/", language),
        "workbook_url": edition.link("workbook.xlsx", language),
    }


def revision(edition: Edition, language: str) -> Document:
    release = edition.release
    return (
        edition.provenance.as_data(language)
        | revision_summary(edition, language)
        | {
            "tables": [table_summary(edition, name, language) for name in edition.table_names],
            "versions": [
                _version(edition.request, each, language) for each in versions_of(release.slug)
            ],
            "settings": release.settings.model_dump(mode="json"),
            "inputs": [
                {"kind": each.kind, "rows": each.rows, "checksum": each.checksum}
                for each in release.inputs
            ],
        }
    )


def _version(request: HttpRequest, release: Release, language: str) -> Document:
    return {
        "version": release.number,
        "published_at": release.published_at and release.published_at.isoformat(),
        "correction_note": release.correction.get(language) if release.correction else "",
        "withdrawn_at": release.withdrawn_at and release.withdrawn_at.isoformat(),
        "withdrawal_note": release.withdrawal.get(language) if release.withdrawal else "",
        "url": address(request, f"/api/v1/revisions/{release.slug}/", version=release.number),
    }


def table_summary(edition: Edition, name: str, language: str) -> Document:
    spec = TABLES[name]
    return {
        "name": name,
        "label": spec.label.get(language),
        "definition": spec.definition.get(language),
        "unit": spec.unit.get(language),
        "additive": spec.additive,
        "checksum": edition.release.checksum(name, edition.scenario),
        "url": edition.link(f"tables/{name}/", language),
    }


def table(edition: Edition, name: str, language: str) -> Document:
    cube = cube_of(edition.table(name))
    downloads = {
        key: edition.link(f"tables/{name}/data.{format.extension}", language)
        + "".join(f"&{parameter}={value}" for parameter, value in format.query.items())
        for key, format in FORMATS.items()
    }
    return (
        table_summary(edition, name, language)
        | edition.provenance.as_data(language)
        | {
            "period": cube.period and cube.period.get(language),
            "last_estimate": cube.last_estimate,
            "has_basis": cube.has_basis,
            "decimals": cube.spec.decimals,
            "cells": cube.cells,
            "dimensions": [_dimension(axis, language) for axis in cube.axes.values()],
            "show": transforms.available(cube),
            "downloads": downloads,
        }
    )


def _dimension(axis: Axis, language: str) -> Document:
    return {
        "name": axis.name,
        "label": axis.dimension.label.get(language),
        "summable": axis.summable,
        "total": axis.total,
        "members": [_member(axis, member, language) for member in axis.stored],
    }


def _member(axis: Axis, member: object, language: str) -> Document:
    document: Document = {"code": str(member), "label": axis.label(member).get(language)}
    if axis.name == axis.spec.measure_dimension and (
        measure := axis.spec.measures.get(str(member))
    ):
        document |= {
            "definition": measure.definition.get(language),
            "unit": measure.unit.get(language),
            "decimals": measure.decimals,
        }
    if axis.dimension.scale == "territory" and member in axis.attrs.get("groups", {}):
        document["departments"] = axis.attrs["groups"][member]
    return document
