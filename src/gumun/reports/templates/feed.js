receive({{ data | tojson }}, {{ version }}, {{ written }});
