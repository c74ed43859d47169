FROM python:3.13-slim
WORKDIR /app
COPY . .
RUN pip install --no-cache-dir .
RUN useradd --create-home --uid 10001 shelflab && install -d -o shelflab -m 700 /data
USER 10001
# Publishing the port does not open it to every name. docs/hosting.md says how to add yours.
ENV SHELFLAB_DATA_DIR=/data STREAMLIT_SERVER_ALLOWED_HOSTS="localhost 127.0.0.1 ::1"
VOLUME /data
EXPOSE 8501
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', 8501); c.request('GET', os.path.join('/', os.getenv('STREAMLIT_SERVER_BASE_URL_PATH', ''), '_stcore/health')); assert c.getresponse().status == 200"]
CMD ["shelflab", "--host", "0.0.0.0", "--port", "8501", "--no-browser"]
